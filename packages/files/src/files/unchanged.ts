/** Whether a file is still the one that was seen, for whoever is about to remove it. */
import type { Driver, Handle, Stat } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { withOpened } from "@pathkit/driver/handles/opened"
import * as Effect from "effect/Effect"

export const isUnchanged = (seen: Stat, now: Stat | undefined): boolean =>
  seen.identity === now?.identity &&
  seen.type === now.type &&
  seen.size === now.size &&
  (seen.version === undefined ? seen.mtime.getTime() === now.mtime.getTime() : seen.version === now.version)

/**
 * For how many milliseconds a second change can leave a file's time as it is. A time in whole seconds may be FAT's,
 * which counts in twos; a finer one moves with the kernel's tick.
 */
export const tickOf = (time: Date): number => (time.getTime() % 1000 === 0 ? 2000 : 20)

/**
 * The answer to a question that a recording need not hold, since it only guards against a loss; or `undefined` from a
 * replay that has none. A replay's refusal is the failure with neither a reason nor an errno.
 */
export const ifAnswered = <A>(question: Effect.Effect<A, FileError>): Effect.Effect<A | undefined, FileError> =>
  Effect.catchAll(question, (error) =>
    error.reason === "Unknown" && error.detail?.includes("was not recorded")
      ? Effect.succeed(undefined)
      : Effect.fail(error),
  )

const sameFrom = (driver: Driver, one: Handle, other: Handle, size: number): Effect.Effect<boolean, FileError> =>
  Effect.gen(function* () {
    const length = Math.min(size + 1, 1024 * 1024)
    let [left, right]: Array<Uint8Array> = [new Uint8Array(), new Uint8Array()]
    while (true) {
      if (left.length === 0) left = yield* driver.read(one, length)
      if (right.length === 0) right = yield* driver.read(other, length)
      const count = Math.min(left.length, right.length)
      if (count === 0) return left.length === right.length
      for (let index = 0; index < count; index++) if (left[index] !== right[index]) return false
      left = left.subarray(count)
      right = right.subarray(count)
    }
  })

/** Whether two files hold the same bytes, or two links the same target. `stat` is that of either. */
export const sameContents = (
  driver: Driver,
  one: string,
  other: string,
  stat: Stat,
): Effect.Effect<boolean, FileError> =>
  stat.type === "SymbolicLink"
    ? Effect.zipWith(driver.readLink(one), driver.readLink(other), (left, right) => left === right)
    : withOpened(driver, one, undefined, (left) =>
        withOpened(driver, other, undefined, (right) => sameFrom(driver, left, right, Math.max(stat.size, 16 * 1024))),
      )
