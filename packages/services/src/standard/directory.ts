/** Making, listing and removing directories, with the order and the refusals of Node. */
import type { Child, Driver, FileType, Stat } from "@pathkit/driver/Driver"
import { ifPresent, recover, unless } from "@pathkit/driver/errors/recover"
import { FileError } from "@pathkit/driver/FileError"
import { childOf } from "@pathkit/driver/paths/locate"
import { makeDirectories } from "@pathkit/driver/paths/makeDirectories"
import { identityOf } from "@pathkit/driver/port/identity"
import { remove as removeLocated, type RemoveOptions } from "@pathkit/files/files/remove"
import { compareNames } from "@pathkit/path/path/order"
import * as Platform from "@pathkit/seam/Platform"
import * as Effect from "effect/Effect"
import { native, withoutSlash } from "./arguments.js"
import { refuse } from "./errors.js"

/** Where something other than a directory is in the way, Node says why it is none, and not that it is there. */
export const makeTree = (driver: Driver, path: string, mode: number | undefined): Effect.Effect<void, FileError> =>
  recover(makeDirectories(driver, withoutSlash(path), mode, mode), ["AlreadyExists"], (error) =>
    error.path === withoutSlash(path)
      ? Effect.flatMap(driver.stat(path), () => Effect.fail(error))
      : Effect.fail(FileError.fromCode("ENOTDIR", { operation: "makeDirectory", path })),
  )

const sorted = (driver: Driver, path: string): Effect.Effect<Array<Child>, FileError> =>
  Effect.map(driver.list(path), (children) => [...children].sort((one, other) => compareNames(one.name, other.name)))

export const readNames = (driver: Driver, path: string): Effect.Effect<Array<string>, FileError> =>
  Effect.map(sorted(driver, path), (children) => children.map(({ name }) => name))

export const readEntries = (
  driver: Driver,
  path: string,
): Effect.Effect<Array<{ name: string; type: FileType }>, FileError> =>
  Effect.gen(function* () {
    const entries = []
    for (const { name, type: listed } of yield* sorted(driver, path)) {
      const type = listed ?? (yield* ifPresent(driver.lstat(childOf(path, name))))?.type
      if (type !== undefined) entries.push({ name, type })
    }
    return entries
  })

interface Pending {
  readonly prefix: string
  readonly identity: string
  readonly parent?: Pending
}

const isAbove = (identity: string, directory: Pending | undefined): boolean => {
  while (directory && directory.identity !== identity) directory = directory.parent
  return directory !== undefined
}

/** Every path under `root`, relative to it. Links to directories are entered, as Node does, but not round a loop. */
export const readTree = (driver: Driver, root: string): Effect.Effect<Array<string>, FileError> =>
  Effect.gen(function* () {
    const found: Array<string> = []
    const identify = (path: string, stat: Stat): Effect.Effect<string, FileError> =>
      identityOf(stat) === undefined ? driver.realPath(path) : Effect.succeed(stat.identity)
    const pending: Array<Pending> = [{ prefix: "", identity: yield* identify(root, yield* driver.stat(root)) }]
    for (let parent = pending.pop(); parent; parent = pending.pop()) {
      for (const { name, type } of yield* sorted(driver, parent.prefix ? childOf(root, parent.prefix) : root)) {
        const relative = parent.prefix + name
        found.push(native(driver, relative))
        if (type === "File") continue
        const stat = yield* type === "Directory"
          ? ifPresent(driver.stat(childOf(root, relative)))
          : unless(
              ["NotFound", "NotADirectory", "Loop", "PermissionDenied", "Escape"],
              driver.stat(childOf(root, relative)),
            )
        if (stat?.type !== "Directory") continue
        const identity = yield* identify(childOf(root, relative), stat)
        if (type === "Directory" || !isAbove(identity, parent))
          pending.push({ prefix: `${relative}/`, identity, parent })
      }
    }
    return found
  })

export const remove = (driver: Driver, path: string, options?: RemoveOptions): Effect.Effect<void, FileError> =>
  Effect.gen(function* () {
    const stat = yield* unless(options?.force ? ["NotFound"] : [], driver.lstat(path))
    if (stat === undefined) return
    if (stat.type !== "Directory") return yield* Effect.asVoid(unless(["NotFound"], driver.unlink(path)))
    if (!options?.recursive) {
      if (Platform.habits.removesEmptyDirectories) return yield* driver.removeDirectory(path)
      const detail = "it is a directory; remove it with recursive"
      return yield* refuse("ERR_FS_EISDIR", { operation: "remove", path, detail })
    }
    const bare = withoutSlash(path)
    if (bare !== path && (yield* driver.lstat(bare)).type !== "Directory") {
      const detail = 'it is a link; leave out the final "/" to remove the link'
      return yield* Effect.fail(FileError.fromCode("ENOTDIR", { operation: "remove", path, detail }))
    }
    yield* removeLocated(driver, bare, { recursive: true, force: true })
  })
