/**
 * For each item of `next`, the index of an equal item of `old`, which no other is given. Items at the start and at the
 * end are matched in place, and those between in their order, so the time is linear.
 */
export const align = <A>(old: ReadonlyArray<A>, next: ReadonlyArray<A>): Array<number | undefined> => {
  const shorter = Math.min(old.length, next.length)
  let start = 0
  while (start < shorter && old[start] === next[start]) start++
  let end = 0
  while (start + end < shorter && old[old.length - 1 - end] === next[next.length - 1 - end]) end++
  const unused = new Map<A, Array<number>>()
  for (let index = old.length - end - 1; index >= start; index--) {
    const indices = unused.get(old[index])
    if (indices) indices.push(index)
    else unused.set(old[index], [index])
  }
  return next.map((item, index) =>
    index < start ? index : index >= next.length - end ? index + old.length - next.length : unused.get(item)?.pop(),
  )
}
