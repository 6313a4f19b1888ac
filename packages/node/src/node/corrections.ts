/** Where macOS and Windows answer a call otherwise than Linux, which is what a `Driver` promises. */
import type { Driver, FileType } from "@pathkit/core/Driver"
import { type Code, FileError } from "@pathkit/core/FileError"
import { isRoot, parentOf } from "@pathkit/core/fs/locate"
import * as Effect from "effect/Effect"

type Call<A> = Effect.Effect<A, FileError>

const typeAt = (driver: Driver, path: string): Effect.Effect<FileType | undefined> =>
  Effect.match(driver.lstat(path), { onFailure: () => undefined, onSuccess: (stat) => stat.type })

const recoded = (code: Code, { cause, destination, operation, path }: FileError): FileError =>
  FileError.fromCode(code, { cause, destination, operation, path })

/** Where `call` fails with one of `given` and `holds` says so, it fails with `meant`. */
const recode = <A>(call: Call<A>, given: ReadonlyArray<Code>, meant: Code, holds: Effect.Effect<boolean>): Call<A> =>
  Effect.catchIf(
    call,
    (error) => given.includes(error.code as Code),
    (error) => Effect.flatMap(holds, (yes) => Effect.fail(yes ? recoded(meant, error) : error)),
  )

/** What both systems need. */
const common = (driver: Driver): Driver => ({
  ...driver,
  unlink: (path) =>
    recode(
      driver.unlink(path),
      ["EPERM"],
      "EISDIR",
      Effect.map(typeAt(driver, path), (type) => type === "Directory"),
    ),
  makeDirectory: (path, mode) =>
    recode(
      driver.makeDirectory(path, mode),
      ["EISDIR", "EPERM"],
      "EEXIST",
      Effect.map(typeAt(driver, path), (type) => type !== undefined),
    ),
})

export const forDarwin = (driver: Driver): Driver => ({
  ...common(driver),
  // `link` follows a symbolic link here, and Node does not offer the `linkat` that would not.
  link: (existing, path) =>
    Effect.flatMap(typeAt(driver, existing), (type) =>
      type === "SymbolicLink"
        ? Effect.fail(FileError.fromCode("ENOTSUP", { operation: "link", path: existing, destination: path }))
        : driver.link(existing, path),
    ),
})

/** The pauses, in milliseconds, between tries of a rename. A virus scanner or an indexer holds a new file briefly. */
const pauses = [10, 20, 40, 80, 160, 320, 640]

// Real time, not the `Clock`: what is waited for is another process, which a test clock does not move.
const pause = (milliseconds: number): Effect.Effect<void> =>
  Effect.async((resume) => void setTimeout(() => resume(Effect.void), milliseconds))

const persistently = (call: Call<void>, tries = 0): Call<void> =>
  Effect.catchIf(
    call,
    (error) => tries < pauses.length && (error.code === "EPERM" || error.code === "EACCES" || error.code === "EBUSY"),
    () => Effect.flatMap(pause(pauses[tries]), () => persistently(call, tries + 1)),
  )

/** Windows lets a directory replace a file, and lets nothing replace a directory. */
const rename = (driver: Driver, from: string, to: string): Call<void> =>
  Effect.gen(function* () {
    const refuse = (code: Code): Call<never> =>
      Effect.fail(FileError.fromCode(code, { operation: "rename", path: from, destination: to }))
    const source = yield* typeAt(driver, from)
    const target = yield* typeAt(driver, to)
    const [fromKey, toKey] = [from.toUpperCase(), to.toUpperCase()]
    if (source === "Directory" && toKey.startsWith(`${fromKey}/`)) return yield* refuse("EINVAL")
    if (source === undefined || target === undefined || fromKey === toKey) {
      return yield* persistently(driver.rename(from, to))
    }
    if (source !== "Directory") {
      return yield* target === "Directory" ? refuse("EISDIR") : persistently(driver.rename(from, to))
    }
    if (target !== "Directory") return yield* refuse("ENOTDIR")
    yield* Effect.catchAll(driver.removeDirectory(to), (error) => refuse(error.code as Code))
    yield* Effect.onError(persistently(driver.rename(from, to)), () => Effect.ignore(driver.makeDirectory(to)))
  }).pipe(Effect.uninterruptible)

export const forWindows = (base: Driver): Driver => {
  const driver = common(base)

  const leadsThroughFile = (path: string): Effect.Effect<boolean> =>
    Effect.matchEffect(driver.stat(path), {
      onSuccess: (stat) => Effect.succeed(stat.type !== "Directory"),
      onFailure: () =>
        isRoot(path) || parentOf(path) === path ? Effect.succeed(false) : leadsThroughFile(parentOf(path)),
    })

  /** Windows says ENOENT where `directory`, or a name on the way to it, is a file. */
  const within = <A>(directory: string, call: Call<A>): Call<A> =>
    recode(call, ["ENOENT"], "ENOTDIR", leadsThroughFile(directory))

  const at = <A>(path: string, call: Call<A>): Call<A> => within(parentOf(path), call)

  const open: Driver["open"] = (path, options = {}) => {
    const isType = (wanted: FileType): Effect.Effect<boolean> =>
      Effect.map(typeAt(driver, path), (type) => type === wanted)
    const refuse = (code: Code): Call<never> => Effect.fail(FileError.fromCode(code, { operation: "open", path }))
    const opened = at(path, driver.open(path, options))
    if (options.create && options.exclusive) {
      // Windows would create the target of a dangling link.
      return Effect.flatMap(typeAt(driver, path), (type) => (type === undefined ? opened : refuse("EEXIST")))
    }
    if (!options.noFollow) return recode(opened, ["EPERM"], "EISDIR", isType("Directory"))
    return Effect.flatMap(isType("SymbolicLink"), (isLink) =>
      isLink ? refuse("ELOOP") : open(path, { ...options, noFollow: false }),
    )
  }

  return {
    ...driver,
    open,
    // The shortcuts would go past the corrections to `open`.
    readFile: undefined,
    writeFile: undefined,
    stat: (target) => (typeof target === "string" ? at(target, driver.stat(target)) : driver.stat(target)),
    lstat: (path) => at(path, driver.lstat(path)),
    list: (path) => within(path, driver.list(path)),
    makeDirectory: (path, mode) => at(path, driver.makeDirectory(path, mode)),
    removeDirectory: (path) => within(path, driver.removeDirectory(path)),
    unlink: (path) => at(path, driver.unlink(path)),
    rename: (from, to) => at(from, at(to, rename(driver, from, to))),
    // Only a handle that may write can be flushed, but flushing any handle flushes the whole file.
    sync: (handle) =>
      Effect.catchIf(
        driver.sync(handle),
        (error) => error.code === "EPERM",
        () =>
          Effect.acquireUseRelease(driver.open(handle.path, { write: true }), driver.sync, (writable) =>
            Effect.ignore(driver.close(writable)),
          ),
      ),
    symlink: (target, path) =>
      Effect.mapError(at(path, driver.symlink(target, path)), (error) =>
        error.code === "EPERM"
          ? FileError.fromCode("EPERM", {
              operation: "symlink",
              path,
              destination: target,
              cause: error.cause,
              detail: "Windows lets only an administrator make symbolic links, unless Developer Mode is on",
            })
          : error,
      ),
  }
}
