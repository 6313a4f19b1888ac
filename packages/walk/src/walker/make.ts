import type { Driver } from "@pathkit/driver/Driver"
import { traced } from "@pathkit/driver/service/span"
import * as Batches from "@pathkit/seam/Batches"
import * as Tracing from "@pathkit/seam/Tracing"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import type { Walker } from "../Walker.js"
import type { WatchOptions } from "../watch/options.js"
import { watch } from "../watch/watch.js"
import { walkFrom } from "./engine.js"
import { findUpAll, type FindUpOptions } from "./findUp.js"
import type { Source } from "./operations.js"
import { type AnyOptions, globPlan, type Plan, toPlan } from "./options.js"
import { findRoot } from "./root.js"
import { walkTree } from "./tree.js"
import type { Work } from "./walk.js"
import { executables, whichAll, type WhichOptions } from "./which.js"

type Outputs = Stream.Stream<unknown, unknown, unknown>
type Texts = string | ReadonlyArray<string>

const tracedStream = (name: string, path: string | undefined, stream: Outputs): Outputs =>
  Stream.withSpan(stream, name, {
    attributes: path === undefined ? {} : { "file.path": path },
    captureStackTrace: false,
  })

/**
 * `tracedStream`, but with no span where nobody could see it: none is kept, and none of the caller's effects runs inside. On
 * Effect 3 a stream pays for its span at every batch.
 */
const tracedWalk = (name: string, root: string, options: AnyOptions | undefined, stream: Outputs): Outputs =>
  options?.filter !== undefined || options?.descend !== undefined || typeof options?.onError === "function"
    ? tracedStream(name, root, stream)
    : Batches.unwrap(Tracing.ask((isTracing) => Effect.succeed(isTracing ? tracedStream(name, root, stream) : stream)))

export const makeWalker = (driver: Driver): Walker => {
  const run = (root: string, planned: Work<Plan>, wanted: "entries" | "paths"): Outputs =>
    Batches.unwrap(
      Effect.flatMap(planned, (plan) =>
        Effect.matchEffect(findRoot(driver, root), {
          onSuccess: (found) => Effect.succeed(walkFrom(driver, plan, found, wanted)),
          onFailure: (error) =>
            error._tag === "PathError" ? Effect.fail(error) : Effect.as(plan.report(error), Stream.empty),
        }),
      ),
    )

  const walk = (root: string, options: AnyOptions = {}): Outputs => run(root, toPlan(root, options), "entries")

  const walkAll = (sources: ReadonlyArray<Source>): Outputs => {
    // Every root's options are checked before the first is walked.
    const walks = Effect.forEach(sources, (source) => {
      const { root, ...options } = typeof source === "string" ? { root: source } : source
      return Effect.map(toPlan(root, options), (plan) => run(root, Effect.succeed(plan), "entries"))
    })
    return Stream.flatMap(Stream.fromIterableEffect(walks), (outputs) => outputs)
  }

  const walker = {
    walk: (root: string, options?: AnyOptions) => tracedWalk("Walker.walk", root, options, walk(root, options)),
    files: (root: string, options: AnyOptions = {}) =>
      tracedWalk("Walker.files", root, options, run(root, toPlan(root, options), "paths")),
    glob: (root: string, patterns: Texts, options?: AnyOptions) =>
      tracedWalk("Walker.glob", root, options, run(root, globPlan(root, patterns, options), "entries")),
    walkAll: (sources: ReadonlyArray<Source>) => tracedStream("Walker.walkAll", undefined, walkAll(sources)),
    watch: (root: string, options?: WatchOptions<unknown, unknown>) =>
      tracedStream("Walker.watch", root, watch(driver, root, options)),
    tree: (root: string, options?: AnyOptions) => traced("Walker.tree", root, walkTree(driver, root, options)),
    first: (root: string, options?: AnyOptions) => traced("Walker.first", root, Stream.runHead(walk(root, options))),
    findUp: (start: string, names: Texts, options?: FindUpOptions) =>
      traced("Walker.findUp", start, Stream.runHead(findUpAll(driver, start, names, options))),
    findUpAll: (start: string, names: Texts, options?: FindUpOptions) =>
      tracedStream("Walker.findUpAll", start, findUpAll(driver, start, names, options)),
    which: (command: string, options?: WhichOptions) =>
      traced("Walker.which", command, Stream.runHead(whichAll(driver, command, options))),
    whichAll: (command: string, options?: WhichOptions) =>
      tracedStream("Walker.whichAll", command, whichAll(driver, command, options)),
    executables: (options?: WhichOptions) =>
      tracedStream("Walker.executables", undefined, executables(driver, options)),
  } satisfies Record<keyof Walker, unknown>
  // The engine passes on the errors and requirements of the caller's effects unseen; the signatures name them.
  return walker as unknown as Walker
}
