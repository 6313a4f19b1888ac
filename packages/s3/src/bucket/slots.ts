/** Bounds on how many promises are under way. */

/** Runs at most `width` jobs at once, in the order in which they came. */
export const makeSlots = (width: number): (<A>(job: () => Promise<A>) => Promise<A>) => {
  const waiting = new Set<() => void>()
  let free = width
  return async (job) => {
    if (free > 0) free--
    else await new Promise<void>((resolve) => waiting.add(resolve))
    try {
      return await job()
    } finally {
      const [next] = waiting
      if (waiting.delete(next)) next()
      else free++
    }
  }
}

/** Works on several items at a time. After a failure nothing new starts, and what has started runs to its end. */
export const forEach = async <A>(items: Iterable<A>, work: (item: A) => Promise<unknown>): Promise<void> => {
  const rest = [...items].reverse()
  const failures: Array<unknown> = []
  const worker = async (): Promise<void> => {
    while (rest.length > 0 && failures.length === 0) await work(rest.pop()!).catch((thrown) => failures.push(thrown))
  }
  await Promise.all(Array.from({ length: 16 }, worker))
  if (failures.length > 0) throw failures[0]
}
