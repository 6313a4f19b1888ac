/** Work on many paths at once, within a bound. */
import * as Effect from "effect/Effect"

/** Enough to keep a disk's queue full, and far from any limit on open files. */
const usualWidth = 16

/** How many paths of one depth are held at a time. */
const batchSize = 512

/**
 * `Effect.forEach`, several at a time, with a fiber for each worker rather than for each item. After a failure nothing
 * new starts, and what has started runs to its end, so that clean-up never races it.
 */
export const pooled = <A, B, E, R>(
  items: ReadonlyArray<A>,
  work: (item: A) => Effect.Effect<B, E, R>,
  width: number = usualWidth,
): Effect.Effect<ReadonlyArray<B>, E, R> =>
  Effect.gen(function* () {
    const results = new Array<B>(items.length)
    const failures: Array<E> = []
    let next = 0
    const worker = Effect.catchAll(
      Effect.gen(function* () {
        while (next < items.length && failures.length === 0) {
          const index = next++
          results[index] = yield* work(items[index])
        }
      }),
      (error) => Effect.sync(() => failures.push(error)),
    )
    const workers = Array.from({ length: Math.min(width, items.length) }, () => worker)
    yield* Effect.all(workers, { concurrency: workers.length > 1 ? "unbounded" : 1, discard: true })
    return failures.length > 0 ? yield* Effect.fail(failures[0]) : results
  })

/** What is left to do in a directory: its children, and then `leave`. */
export interface Branch<A, E, R> {
  readonly children: ReadonlyArray<A>
  readonly leave?: Effect.Effect<unknown, E, R> | undefined
}

/** Visits `nodes` and all below them. Memory follows the depth of the tree, not its size, and the stack stays flat. */
export const traverse = <A, E, R>(
  nodes: ReadonlyArray<A>,
  visit: (node: A) => Effect.Effect<Branch<A, E, R> | void, E, R>,
  width: number = usualWidth,
): Effect.Effect<void, E, R> =>
  Effect.gen(function* () {
    for (let start = 0; start < nodes.length; start += batchSize) {
      const visited = yield* pooled(nodes.slice(start, start + batchSize), visit, width)
      const branches = visited.flatMap((branch) => branch ?? [])
      if (branches.length === 0) continue
      const children = branches.flatMap((branch) => branch.children)
      yield* traverse(children, visit, width)
      yield* pooled(branches, (branch) => branch.leave ?? Effect.void, width)
    }
  })
