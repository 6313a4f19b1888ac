import * as Effect from "effect/Effect"
import type { Driver } from "../Driver.js"
import { FileError } from "../FileError.js"
import { childOf, isRoot, nameOf } from "../fs/locate.js"
import { ifPresent, recover } from "./recover.js"

/** How `remove` treats a directory's contents, and a path with nothing there. */
export interface RemoveOptions {
  /** Remove what a directory holds, too. Default: `false`, and a directory must be empty. */
  readonly recursive?: boolean | undefined
  /** Succeed if nothing is there. Default: `false`. No other failure is hidden. */
  readonly force?: boolean | undefined
}

const removeTree = (driver: Driver, path: string): Effect.Effect<void, FileError> =>
  recover(driver.unlink(path), ["IsADirectory"], () =>
    Effect.gen(function* () {
      for (const { name } of yield* driver.list(path)) yield* removeTree(driver, childOf(path, name))
      yield* driver.removeDirectory(path)
    }),
  )

export const remove = (driver: Driver, path: string, options?: RemoveOptions): Effect.Effect<void, FileError> => {
  if (isRoot(path) || /^\.\.?$/.test(nameOf(path))) {
    return Effect.fail(new FileError({ reason: "InvalidArgument", operation: "remove", path }))
  }
  const removal = options?.recursive
    ? removeTree(driver, path)
    : recover(driver.unlink(path), ["IsADirectory"], () => driver.removeDirectory(path))
  return options?.force ? Effect.asVoid(ifPresent(removal)) : removal
}
