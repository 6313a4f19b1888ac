/** The driver's events, with typed paths. */
import { traverse } from "@pathkit/driver/concurrency/pool"
import type { Driver, WatchEvent as DriverEvent, WatchOptions } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { asDir, asFile, childOf, settle } from "@pathkit/driver/paths/locate"
import type * as Path from "@pathkit/path/Path"
import { listEntries } from "@pathkit/walk/walker/list"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"

/** A change under a watched path. */
export interface WatchEvent {
  readonly type: DriverEvent["type"]
  /** An `AbsDir` for a directory, also once it is removed. What came and went too fast to be seen counts as a file. */
  readonly path: Path.Abs
}

/** Once a path is removed, the disk can no longer say what it was. So the directories are learnt beforehand. */
const learn = (
  driver: Driver,
  root: string,
  recursive: boolean | undefined,
  directories: Set<string>,
): Effect.Effect<void> =>
  traverse([root], (path) =>
    Effect.match(listEntries(driver, path), {
      onFailure: () => undefined,
      onSuccess: (entries) => {
        const children = entries.filter(({ type }) => type === "Directory").map(({ name }) => childOf(path, name))
        for (const directory of [path, ...children]) directories.add(directory)
        return recursive ? { children } : undefined
      },
    }),
  )

export const watch = (driver: Driver, located: string, options?: WatchOptions): Stream.Stream<WatchEvent, FileError> =>
  Stream.unwrap(
    Effect.gen(function* () {
      const root = yield* settle(driver, located)
      const directories = new Set<string>()
      yield* learn(driver, root, options?.recursive, directories)
      const typed = ({ path, type }: DriverEvent): Effect.Effect<WatchEvent> =>
        Effect.gen(function* () {
          if (type === "Create") {
            const isDirectory = Effect.match(driver.lstat(path), {
              onFailure: () => false,
              onSuccess: (stat) => stat.type === "Directory",
            })
            if (!(yield* isDirectory)) directories.delete(path)
            else if (options?.recursive) yield* learn(driver, path, true, directories.add(path))
            else directories.add(path)
          }
          const isDirectory = type === "Remove" ? directories.delete(path) : directories.has(path)
          return { type, path: isDirectory ? asDir(path) : asFile(path) }
        })
      return Stream.mapEffect(driver.watch(root, options), typed)
    }),
  )
