import type * as FileSystem from "@effect/platform/FileSystem"
import { writeAll } from "@pathkit/driver/contents/write"
import * as Driver from "@pathkit/driver/Driver"
import { ifPresent, recover, unless } from "@pathkit/driver/errors/recover"
import { FileError } from "@pathkit/driver/FileError"
import { withOpened } from "@pathkit/driver/handles/opened"
import { asDir, childOf, parentOf, rootOf } from "@pathkit/driver/paths/locate"
import type * as Path from "@pathkit/path/Path"
import * as Platform from "@pathkit/seam/Platform"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { constVoid } from "effect/Function"
import * as Stream from "effect/Stream"
import { call, change, lacking, toFileError } from "./errors.js"
import { flagFor, makeHandles } from "./handles.js"
import { inspection, isLink } from "./inspect.js"
import { removal } from "./remove.js"
import { survey } from "./survey.js"

type Target = string | Driver.Handle

const unknownUser: Driver.User = { uid: 1000, gid: 1000, groups: [], umask: 0o022 }

export const makeDriver = (fs: FileSystem.FileSystem, rules: Path.Rules): Driver.Driver => {
  const inspect = inspection(fs)
  const handles = makeHandles(fs, inspect)
  const fromNative = (text: string): string =>
    rules === "windows" ? text.replaceAll("\\", "/").replace(/^[a-z]:/, (drive) => drive.toUpperCase()) : text

  /** The standard calls that change a file's attributes take only a path, and follow a link at its end. */
  const pathOf = (operation: string, target: Target, options?: Driver.FollowOptions) =>
    Effect.gen(function* () {
      if (typeof target === "string") {
        if (options?.followLinks !== false || !(yield* isLink(inspect, target))) return target
        return yield* lacking(operation, target, "a standard FileSystem cannot change a link itself")
      }
      const opened = yield* handles.stat(target)
      const named = yield* unless(["NotFound"], inspect.stat(target.path))
      if (named !== undefined && (opened.ino === 0 || named.identity === opened.identity)) return target.path
      return yield* lacking(operation, target.path, "a standard FileSystem cannot change an open file that has moved")
    })

  const watch: Driver.Driver["watch"] = (path, options) =>
    Stream.unwrap(
      Effect.map(inspect.stat(path), ({ type }) =>
        Platform.watch(fs, path, options?.recursive ?? false, options?.onReady ?? constVoid).pipe(
          Stream.mapError((error) => toFileError(error, "watch", path)),
          Stream.mapEffect((event): Effect.Effect<Driver.WatchEvent, FileError> => {
            const name = fromNative(event.path)
            const changed = type !== "Directory" ? path : rootOf(name) === "" ? childOf(path, name) : name
            if (event._tag === "Update") return Effect.succeed({ type: "Update", path: changed })
            // Effect 3's Node back end looks for the name in the wrong directory, and so calls a creation a removal.
            return Effect.map(ifPresent(inspect.lstat(changed)), (stat) => ({
              type: stat ? "Create" : "Remove",
              path: changed,
            }))
          }),
        ),
      ),
    )

  const surveyed = survey(fs)

  const driver: Driver.Driver = Driver.make({
    ...inspect,
    ...handles,
    ...removal(fs, inspect),
    rules,
    lacks: ["RawNames"],
    cwd: Effect.map(
      call("realPath", ".", () => fs.realPath(".")),
      (real) => asDir(fromNative(real)),
    ),
    temporary: Effect.map(surveyed, ({ made }) => asDir(parentOf(fromNative(made)))),
    // `FileSystem.makeNoop` dies where it has no temporaries.
    user: Effect.map(Effect.exit(surveyed), (exit) => (Exit.isSuccess(exit) ? exit.value.user : unknownUser)),
    watch,
    stat: (target) => (typeof target === "string" ? inspect.stat(target) : handles.stat(target)),
    readLink: (path) => Effect.map(inspect.readLink(path), fromNative),
    access: (path, { execute, read = false, write = false } = {}) =>
      Effect.gen(function* () {
        yield* call("access", path, () => fs.access(path, { readable: read, writable: write }))
        if (execute && ((yield* inspect.stat(path)).mode & 0o111) === 0) {
          yield* Effect.fail(FileError.fromCode("EACCES", { operation: "access", path }))
        }
      }),
    makeDirectory: (path, mode = 0o777) => change("makeDirectory", path, () => fs.makeDirectory(path, { mode })),
    rename: (from, to) => change("rename", from, () => fs.rename(from, to), to),
    link: (existing, path) => change("link", existing, () => fs.link(existing, path), path),
    symlink: (target, path) => change("symlink", path, () => fs.symlink(target, path), target),
    chmod: (target, mode) =>
      Effect.flatMap(pathOf("chmod", target), (path) => change("chmod", path, () => fs.chmod(path, mode))),
    chown: (target, { gid = -1, uid = -1 }, options) =>
      Effect.flatMap(pathOf("chown", target, options), (path) => change("chown", path, () => fs.chown(path, uid, gid))),
    utimes: (target, { atime, mtime }, options) =>
      Effect.flatMap(pathOf("utimes", target, options), (path) =>
        change("utimes", path, () => fs.utimes(path, atime, mtime)),
      ),
    // Many a hand-written FileSystem has these two and no `open`.
    readFile: (path) =>
      Effect.map(
        call("readFile", path, () => fs.readFile(path)),
        (bytes) => new Uint8Array(bytes),
      ),
    writeFile: (path, bytes, options) => {
      const flag = options.noFollow ? undefined : flagFor(options)
      return flag === undefined
        ? withOpened(driver, path, options, (handle) => writeAll(driver, handle, bytes))
        : change("writeFile", path, () =>
            fs.writeFile(path, new Uint8Array(bytes), { flag, mode: options.mode ?? 0o666 }),
          )
    },
  })
  return {
    ...driver,
    // The standard call folds ".." as text, so names are followed one by one, unless a confinement hides the first ones.
    realPath: (path) =>
      recover(driver.realPath(path), ["Escape"], () =>
        Effect.map(
          call("realPath", path, () => fs.realPath(path)),
          fromNative,
        ),
      ),
  }
}
