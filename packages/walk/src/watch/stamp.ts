/** How a watch tells that a file is not what it was. */
import { readWhole } from "@pathkit/driver/contents/read"
import type { Driver, Stat } from "@pathkit/driver/Driver"
import * as Effect from "effect/Effect"

const largestCompared = 8 * 1024 * 1024

/** What a change to a file changes. Joined, since one flat string is smaller than its parts. */
export const stampOf = ({ ctime, identity, mode, mtime, size, type, version }: Stat): string =>
  [type, identity, size, mode, mtime.getTime(), ctime.getTime(), version].join()

/**
 * Whether a write after `since` could leave the stamp as it is, because the file's last one was in the same tick of the
 * filesystem's clock. Under a `TestClock`, that is any write before the clock is moved.
 */
export const isRacy = ({ ctime, type, version }: Stat, since: number, now: number): boolean => {
  const time = ctime.getTime()
  const tick = time % 1000 === 0 ? 2000 : 20
  return type === "File" && version === undefined && time > since - tick && time < now + tick
}

/** A checksum (FNV-1a) of a file whose stamp cannot be trusted. For one too large or not to be read it equals nothing. */
export const checksum = (driver: Driver, path: string): Effect.Effect<number> =>
  Effect.match(readWhole(driver, path, largestCompared), {
    onFailure: ({ reason }) => (reason === "PermissionDenied" ? 0 : NaN),
    onSuccess: (bytes) => {
      let sum = 0x811c9dc5
      for (let index = 0; index < bytes.length; index++) sum = Math.imul(sum ^ bytes[index], 0x01000193)
      return sum
    },
  })
