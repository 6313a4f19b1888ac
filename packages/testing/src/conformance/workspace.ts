/** A directory of the suite's own, made and removed with primitives alone. */
import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { childOf, isRoot, parentOf } from "@pathkit/driver/paths/locate"
import * as Effect from "effect/Effect"

// Trying `unlink` first means that no link is ever followed, even by a driver whose `lstat` is wrong.
const removeTree = (driver: Driver, path: string): Effect.Effect<void, FileError> =>
  Effect.catchAll(driver.unlink(path), () =>
    Effect.gen(function* () {
      yield* Effect.exit(driver.chmod(path, 0o700))
      for (const { name } of yield* driver.list(path)) yield* removeTree(driver, childOf(path, name))
      yield* driver.removeDirectory(path)
    }),
  )

/** Runs `use` with `directory` in place. What had to be made for that goes afterwards, if it is empty. */
const within = <A, E>(driver: Driver, directory: string, use: Effect.Effect<A, E>): Effect.Effect<A, E | FileError> =>
  Effect.matchEffect(driver.stat(directory), {
    onSuccess: () => use,
    onFailure: (error) =>
      error.reason !== "NotFound" || isRoot(directory)
        ? Effect.fail(error)
        : within(
            driver,
            parentOf(directory),
            Effect.acquireUseRelease(
              // Another check may be making it too. If nobody could, the next call says so.
              Effect.exit(driver.makeDirectory(directory)),
              () => use,
              () => Effect.exit(driver.removeDirectory(directory)),
            ),
          ),
  })

/** Runs `use` on the real path of a new directory in `parent`, which is located text. */
export const inWorkspace = <A, E>(
  driver: Driver,
  parent: string,
  use: (root: string) => Effect.Effect<A, E>,
): Effect.Effect<A, E | FileError> =>
  within(
    driver,
    parent,
    Effect.uninterruptibleMask((restore) =>
      Effect.gen(function* () {
        // Not Effect's `Random`, which a test may have seeded alike in two processes.
        const root = childOf(yield* driver.realPath(parent), `conformance-${Math.random().toString(36).slice(2)}`)
        yield* driver.makeDirectory(root, 0o700)
        const exit = yield* Effect.exit(restore(Effect.suspend(() => use(root))))
        const removal = yield* Effect.exit(removeTree(driver, root))
        const result = yield* exit
        yield* removal
        return result
      }),
    ),
  )
