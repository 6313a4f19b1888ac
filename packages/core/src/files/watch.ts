/** The driver's events, with typed paths. */
import type * as Path from "@pathkit/path/Path"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import type { Driver, WatchEvent as DriverEvent, WatchOptions } from "../Driver.js"
import type { FileError } from "../FileError.js"
import { asDir, asFile, childOf, settle } from "../fs/locate.js"
import { listEntries } from "../walker/list.js"
import { traverse } from "./pool.js"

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
