/** Patience with files that are held open. */
import { realPause } from "@pathkit/driver/concurrency/realPause"
import { makeSharing } from "@pathkit/driver/concurrency/sharing"
import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { childOf } from "@pathkit/driver/paths/locate"
import * as Effect from "effect/Effect"
import type { Call } from "./common.js"

// One for the process, as the disk is. It waits in real time: a test clock does not move another process.
const { opening, persistently, replacing } = makeSharing(realPause)

/** How many removals are remembered, at the least. */
const remembered = 10_000

export const patient = (driver: Driver): Driver => {
  const { copyFile, readFile } = driver
  // What is removed while it is open may keep its name until it is closed, and its directory is not empty till then.
  let removed = [new Set<string>(), new Set<string>()]

  const noting = (path: string, call: Call<void>): Call<void> =>
    Effect.map(call, () => {
      if (removed[0].add(path).size >= remembered) removed = [new Set(), removed[0]]
    })

  const holdsOnlyRemoved = ({ code, path }: FileError): Effect.Effect<boolean> =>
    code === "ENOTEMPTY"
      ? Effect.match(driver.list(path), {
          onFailure: () => false,
          onSuccess: (children) => children.every(({ name }) => removed.some((set) => set.has(childOf(path, name)))),
        })
      : Effect.succeed(code === "EBUSY" || code === "EPERM")

  return {
    ...driver,
    open: (path, options) => opening(path, driver.open(path, options)),
    readFile: readFile && ((path, limit) => opening(path, readFile(path, limit))),
    copyFile: copyFile && ((from, to) => opening(from, copyFile(from, to))),
    // Even these open the file for a moment.
    stat: (target) => (typeof target === "string" ? opening(target, driver.stat(target)) : driver.stat(target)),
    lstat: (path) => opening(path, driver.lstat(path)),
    realPath: (path) => opening(path, driver.realPath(path)),
    rename: (from, to) => replacing(to, driver.rename(from, to)),
    unlink: (path) => noting(path, persistently(driver.unlink(path))),
    removeDirectory: (path) => noting(path, persistently(driver.removeDirectory(path), holdsOnlyRemoved)),
  }
}
