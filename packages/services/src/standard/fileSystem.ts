/** The standard `FileSystem` on a driver, with the results and the error reasons of its Node back end. */
import * as FileSystem from "@effect/platform/FileSystem"
import { readWhole } from "@pathkit/driver/contents/read"
import { writeWhole } from "@pathkit/driver/contents/write"
import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { withOpened } from "@pathkit/driver/handles/opened"
import { openScoped } from "@pathkit/driver/handles/scoped"
import { discard } from "@pathkit/files/files/remove"
import type * as Platform from "@pathkit/seam/Platform"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import {
  absolute,
  bytesFault,
  checked,
  type Fault,
  integerFault,
  lengthFault,
  modeFault,
  native,
  openingFault,
  permissions,
  textFault,
  timeFault,
  toOpenOptions,
} from "./arguments.js"
import { copy, copyFile } from "./copy.js"
import { makeTree, readEntries, readNames, readTree, remove } from "./directory.js"
import { reporting, type Standard, toPlatformError } from "./errors.js"
import { makeFile } from "./file.js"
import { toInfo } from "./info.js"
import * as Temporary from "./temporary.js"
import { folded } from "./text.js"
import { watch } from "./watch.js"

type Methods = Parameters<typeof FileSystem.make>[0] & Platform.Newer

/** A number is in seconds, and a negative one means now. */
const toDate = (time: Date | number): Effect.Effect<Date> =>
  typeof time === "number" && time < 0
    ? Effect.clockWith((clock) => Effect.map(clock.currentTimeMillis, (now) => new Date(now)))
    : Effect.succeed(time instanceof Date ? time : new Date(time * 1000))

const idFault = (id: number): Fault => integerFault("an id", id, -1, 2 ** 32 - 1)

export const makeFileSystem = (driver: Driver): FileSystem.FileSystem => {
  const at = <A, R>(
    method: string,
    text: string,
    call: (path: string) => Effect.Effect<A, FileError, R>,
    ...faults: ReadonlyArray<Fault>
  ): Standard<A, R> =>
    checked(method, [textFault("the path", text), ...faults], () =>
      reporting(method, text, Effect.flatMap(absolute(driver, text), call)),
    )

  const between = (
    method: string,
    from: string,
    to: string,
    call: (from: string, to: string) => Effect.Effect<void, FileError>,
  ) =>
    at(
      method,
      from,
      (source) => Effect.flatMap(absolute(driver, to), (destination) => call(source, destination)),
      textFault("the destination", to),
    )

  const temporary = (method: string, make: typeof Temporary.makeFile, options: Temporary.TemporaryOptions = {}) =>
    checked(
      method,
      (["directory", "prefix", "suffix"] as const).map((name) => textFault(`the ${name}`, options[name] ?? "")),
      () => Effect.uninterruptible(reporting(method, options.directory ?? "", make(driver, options))),
    )

  // A finalizer cannot fail, so a failed clean-up is a defect, here and on closing a file, as it is on Node.
  const scoped = (method: string, make: typeof Temporary.makeFile, options?: Temporary.TemporaryOptions) =>
    Effect.map(
      Effect.acquireRelease(temporary(method, make, options), (made) =>
        Effect.orDie(reporting(method, made.path, discard(driver, made.directory))),
      ),
      ({ path }) => path,
    )

  const methods: Methods = {
    access: (text, options) =>
      at("access", text, (path) => driver.access(path, { read: options?.readable, write: options?.writable })),
    chmod: (text, mode) => at("chmod", text, (path) => driver.chmod(path, mode & 0o7777), modeFault(mode ?? NaN)),
    chown: (text, uid, gid) =>
      at(
        "chown",
        text,
        (path) => driver.chown(path, { uid: uid === -1 ? undefined : uid, gid: gid === -1 ? undefined : gid }),
        idFault(uid),
        idFault(gid),
      ),
    copy: (from, to, options) => between("copy", from, to, (source, target) => copy(driver, source, target, options)),
    copyFile: (from, to) => between("copyFile", from, to, (source, target) => copyFile(driver, source, target)),
    link: (from, to) => between("link", from, to, driver.link),
    lstat: (text) => at("lstat", text, (path) => Effect.map(driver.lstat(path), toInfo)),
    makeDirectory: (text, options) =>
      at(
        "makeDirectory",
        text,
        (path) => {
          const mode = permissions(options?.mode)
          return options?.recursive ? makeTree(driver, path, mode) : driver.makeDirectory(path, mode)
        },
        modeFault(options?.mode),
      ),
    makeTempDirectory: (options) =>
      Effect.map(temporary("makeTempDirectory", Temporary.makeDirectory, options), ({ path }) => path),
    makeTempDirectoryScoped: (options) => scoped("makeTempDirectoryScoped", Temporary.makeDirectory, options),
    makeTempFile: (options) => Effect.map(temporary("makeTempFile", Temporary.makeFile, options), ({ path }) => path),
    makeTempFileScoped: (options) => scoped("makeTempFileScoped", Temporary.makeFile, options),
    open: (text, options) =>
      at(
        "open",
        text,
        (path) => {
          const flags = toOpenOptions(options, "r")
          const opened = openScoped(driver, path, driver.open(path, flags), ({ close, handle }) =>
            Effect.orDie(reporting("open", handle.id, close)),
          )
          return Effect.map(opened, ({ handle }) => makeFile(driver, handle, flags.append === true))
        },
        openingFault(options),
      ),
    readDirectory: (text, options) =>
      at("readDirectory", text, (path) => (options?.recursive ? readTree : readNames)(driver, path)),
    readDirectoryEntries: (text) => at("readDirectoryEntries", text, (path) => readEntries(driver, path)),
    readFile: (text) => at("readFile", text, (path) => readWhole(driver, path)),
    readLink: (text) => at("readLink", text, (path) => Effect.map(driver.readLink(path), (to) => native(driver, to))),
    realPath: (text) =>
      at("realPath", text === "" ? "." : text, (path) =>
        Effect.map(driver.realPath(folded(driver.rules, path)), (real) => native(driver, real)),
      ),
    remove: (text, options) =>
      text === "" && options?.force ? Effect.void : at("remove", text, (path) => remove(driver, path, options)),
    rename: (from, to) => between("rename", from, to, driver.rename),
    stat: (text) => at("stat", text, (path) => Effect.map(driver.stat(path), toInfo)),
    symlink: (target, text) =>
      checked("symlink", [textFault("the target", target), textFault("the path", text)], () => {
        const written = driver.rules === "windows" ? target.replaceAll("\\", "/") : target
        const made = Effect.flatMap(absolute(driver, text), (path) => driver.symlink(written, path))
        return reporting("symlink", target, made)
      }),
    truncate: (text, length) =>
      at(
        "truncate",
        text,
        (path) =>
          withOpened(driver, path, toOpenOptions(undefined, "r+"), (handle) =>
            driver.truncate(handle, Math.max(0, Number(length ?? 0))),
          ),
        lengthFault(length),
      ),
    // "utime" is what the standard errors call this method.
    utimes: (text, atime, mtime) =>
      at(
        "utime",
        text,
        (path) =>
          Effect.flatMap(Effect.all({ atime: toDate(atime), mtime: toDate(mtime) }), (times) =>
            driver.utimes(path, times),
          ),
        timeFault(atime),
        timeFault(mtime),
      ),
    watch: (text, options) =>
      Stream.unwrap(
        at("stat", text, (path) =>
          Effect.as(
            driver.stat(path),
            Stream.mapError(watch(driver, path, options), (error) => toPlatformError("watch", text, error)),
          ),
        ),
      ),
    writeFile: (text, bytes, options) =>
      at(
        "writeFile",
        text,
        (path) => writeWhole(driver, path, bytes, toOpenOptions(options, "w")),
        bytesFault(bytes),
        openingFault(options),
      ),
  }
  return FileSystem.make(methods)
}
