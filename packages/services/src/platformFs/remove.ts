/** `unlink` and `rmdir` from the one standard `remove`, which may take either kind, or refuse every directory. */
import type * as FileSystem from "@effect/platform/FileSystem"
import type { Driver } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { childOf, isRoot, nameOf, parentOf } from "@pathkit/driver/paths/locate"
import * as Effect from "effect/Effect"
import { withoutSlash } from "../standard/arguments.js"
import { call } from "./errors.js"
import type { Inspection } from "./inspect.js"

export const removal = (
  fs: FileSystem.FileSystem,
  { list, lstat }: Inspection,
): Pick<Driver, "unlink" | "removeDirectory"> => {
  const refuse = (code: string, operation: string, path: string) =>
    Effect.fail(FileError.fromCode(code, { operation, path }))

  /**
   * Only a recursive `remove` takes a directory here, and that would also take what was put in it since it was seen to
   * be empty. So the directory first goes to a name that nobody knows, and is looked at again there.
   */
  const removeIfEmpty = (path: string): Effect.Effect<void, FileError> =>
    Effect.gen(function* () {
      const removeAll = (directory: string) =>
        call("removeDirectory", path, () => fs.remove(directory, { recursive: true }))
      const ensureEmpty = (directory: string) =>
        Effect.flatMap(list(directory), (children) =>
          children.length > 0 ? refuse("ENOTEMPTY", "removeDirectory", path) : Effect.void,
        )
      yield* ensureEmpty(path)
      const aside = childOf(parentOf(path), `.${Math.random().toString(36).slice(2)}`)
      const moved = yield* Effect.match(fs.rename(path, aside), { onFailure: () => false, onSuccess: () => true })
      if (!moved) return yield* removeAll(path)
      yield* Effect.onError(
        Effect.flatMap(ensureEmpty(aside), () => removeAll(aside)),
        () => Effect.ignore(fs.rename(aside, path)),
      )
    })

  return {
    unlink: (path) =>
      Effect.uninterruptible(
        Effect.flatMap(lstat(withoutSlash(path)), ({ type }) => {
          if (type === "Directory") return refuse("EISDIR", "unlink", path)
          return path.endsWith("/") ? refuse("ENOTDIR", "unlink", path) : call("unlink", path, () => fs.remove(path))
        }),
      ),
    removeDirectory: (text) =>
      Effect.uninterruptible(
        Effect.gen(function* () {
          const path = withoutSlash(text)
          if ((yield* lstat(path)).type !== "Directory") return yield* refuse("ENOTDIR", "removeDirectory", text)
          if (isRoot(path)) return yield* refuse("EBUSY", "removeDirectory", text)
          if (nameOf(path) === ".") return yield* refuse("EINVAL", "removeDirectory", text)
          if (nameOf(path) === "..") return yield* refuse("ENOTEMPTY", "removeDirectory", text)
          yield* Effect.catchAll(
            call("removeDirectory", text, () => fs.remove(path)),
            (error) =>
              error.reason === "IsADirectory" || error.reason === "Unknown" ? removeIfEmpty(path) : Effect.fail(error),
          )
        }),
      ),
  }
}
