import type { Driver } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { isRoot, parentOf, windowsNameFault } from "@pathkit/driver/paths/locate"
import * as Effect from "effect/Effect"
import { type Call, common, isTaken, isType, listEach, recode, refusing } from "./common.js"
import { handles } from "./windowsHandles.js"
import { patient } from "./windowsHeld.js"
import { rename } from "./windowsRename.js"

/** On a volume without links, such as exFAT, Windows says "invalid function", which libuv reports as EISDIR. */
const linking = (call: Call<void>): Call<void> => recode(call, ["EISDIR"], "ENOTSUP", Effect.succeed(true))

const needsPrivilege = ({ cause, destination, operation, path }: FileError): FileError =>
  FileError.fromCode("EPERM", {
    operation,
    path,
    destination,
    cause,
    detail: "Windows lets only an administrator make symbolic links, unless Developer Mode is on",
  })

export const forWindows = (base: Driver): Driver => {
  const waiting = patient(common(base))
  const driver = { ...waiting, ...handles(waiting) }
  const { copyFile, readFile } = driver

  const leadsThroughFile = (path: string): Effect.Effect<boolean> =>
    Effect.matchEffect(driver.stat(path), {
      onSuccess: (stat) => Effect.succeed(stat.type !== "Directory"),
      onFailure: () =>
        isRoot(path) || parentOf(path) === path ? Effect.succeed(false) : leadsThroughFile(parentOf(path)),
    })

  /** Windows says ENOENT where `directory`, or a name on the way to it, is a file. */
  const within = <A>(directory: string, call: Call<A>): Call<A> =>
    recode(call, ["ENOENT"], "ENOTDIR", leadsThroughFile(directory))

  /** It says ENOENT for a name that is too long, too. */
  const at = <A>(path: string, call: Call<A>): Call<A> =>
    /[^/]{256}/.test(path)
      ? recode(call, ["ENOENT"], "ENAMETOOLONG", Effect.succeed(true))
      : within(parentOf(path), call)

  /** With the prefix that Node adds, Windows would make `nul`, which little else can open, and take `a:b` for a stream. */
  const creating = <A>(operation: string, path: string, call: Call<A>): Call<A> =>
    Effect.flatMap(windowsNameFault(driver, path), (detail) =>
      detail === undefined
        ? at(path, call)
        : Effect.fail(new FileError({ reason: "InvalidName", operation, path, detail })),
    )

  /** libuv lists every reparse point as a link: a cloud placeholder or a deduplicated file too. Only `lstat` can tell. */
  const list: Driver["list"] = (path) =>
    Effect.map(within(path, driver.list(path)), (children) =>
      children.map((child) => (child.type === "SymbolicLink" ? { name: child.name } : child)),
    )

  /** Windows gives a copy the `mtime` of its original. A share that cannot set times keeps that. */
  const dated = (path: string): Call<void> =>
    Effect.ignore(Effect.suspend(() => driver.utimes(path, { atime: new Date(), mtime: new Date() })))

  return {
    ...driver,
    open: (path, options) =>
      options?.create ? creating("open", path, driver.open(path, options)) : at(path, driver.open(path, options)),
    readFile: readFile && ((path, limit) => at(path, readFile(path, limit))),
    // It would go past the corrections to `open`.
    writeFile: undefined,
    // Windows would copy to the target of a dangling link.
    copyFile:
      copyFile &&
      ((from, to) => {
        const site = { operation: "copyFile", path: from, destination: to }
        const copy = Effect.uninterruptible(Effect.flatMap(copyFile(from, to), () => dated(to)))
        return at(from, creating("copyFile", to, refusing("EEXIST", site, isTaken(driver, to), copy)))
      }),
    stat: (target) => (typeof target === "string" ? at(target, driver.stat(target)) : driver.stat(target)),
    lstat: (path) => at(path, driver.lstat(path)),
    list,
    listMany: listEach(list),
    makeDirectory: (path, mode) => creating("makeDirectory", path, driver.makeDirectory(path, mode)),
    // A link to a directory is a directory here, and would be removed.
    removeDirectory: (path) =>
      refusing(
        "ENOTDIR",
        { operation: "removeDirectory", path },
        isType(driver, path, "SymbolicLink"),
        within(path, driver.removeDirectory(path)),
      ),
    unlink: (path) => at(path, driver.unlink(path)),
    rename: (from, to) => at(from, creating("rename", to, rename(driver, from, to))),
    link: (existing, path) => at(existing, creating("link", path, linking(driver.link(existing, path)))),
    symlink: (target, path) =>
      Effect.mapError(creating("symlink", path, linking(driver.symlink(target, path))), (error) =>
        error.code === "EPERM" ? needsPrivilege(error) : error,
      ),
    // Older versions of libuv have no errno for "not a reparse point".
    readLink: (path) =>
      recode(
        at(path, driver.readLink(path)),
        ["UNKNOWN"],
        "EINVAL",
        Effect.map(isType(driver, path, "SymbolicLink"), (isLink) => !isLink),
      ),
    realPath: (path) => at(path, driver.realPath(path)),
    access: (path, access) => at(path, driver.access(path, access)),
  }
}
