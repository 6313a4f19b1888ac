/** Deno's `node:fs`. Unless it has every permission, it folds `.`, `..` and a final `/` as text, to check the path. */
import type { Driver, Handle } from "@pathkit/driver/Driver"
import { restate } from "@pathkit/driver/errors/refusal"
import { FileError } from "@pathkit/driver/FileError"
import { mostLinks } from "@pathkit/driver/paths/links"
import { childOf, nameOf, parentOf } from "@pathkit/driver/paths/locate"
import { isUnicode } from "@pathkit/path/path/bytes"
import * as Effect from "effect/Effect"
import type { Site } from "../calls/call.js"
import { type Call, isType, listEach, refusing, typeAt } from "./common.js"

/** The first `.`, `..` or empty name after the root. */
const dots = /(?<=.)\/(\.{0,2})(?:\/|$)/

/** `driver`, given only paths that mean the same when they are folded. */
const unfolded = (driver: Driver): Driver => {
  const { copyFile, readFile } = driver
  const refuse = (code: string, path: string): Call<never> =>
    Effect.fail(FileError.fromCode(code, { operation: "realPath", path }))

  const plain = (path: string): Call<string> => {
    if (!isUnicode(path)) {
      const detail = "Deno cannot list a name that is not UTF-8; use Node or Bun"
      return Effect.fail(FileError.fromCode("ENOTSUP", { operation: "realPath", path, detail }))
    }
    const found = dots.exec(path)
    if (found === null) return Effect.succeed(path)
    return Effect.gen(function* () {
      const real = yield* driver.realPath(path.slice(0, found.index))
      if ((yield* driver.stat(real)).type !== "Directory") return yield* refuse("ENOTDIR", path)
      const reached = found[1] === ".." ? parentOf(real) : real
      const rest = path.slice(found.index + found[0].length)
      return rest === "" ? reached : yield* plain(childOf(reached, rest))
    })
  }

  /** For a call that makes or takes away the last name, which must not be followed. */
  const plainName = (path: string, ofDots = "EINVAL"): Call<string> =>
    Effect.gen(function* () {
      const trimmed = path.replace(/(?<=[^/])\/+$/, "")
      if (/^\.\.?$/.test(nameOf(trimmed))) return yield* Effect.flatMap(plain(path), () => refuse(ofDots, path))
      const result = yield* plain(trimmed)
      const isDirectory = trimmed === path || ((yield* typeAt(driver, result)) ?? "Directory") === "Directory"
      return isDirectory ? result : yield* refuse("ENOTDIR", path)
    })

  const at = <A>(operation: string, path: string, call: (path: string) => Call<A>, find = plain): Call<A> =>
    dots.test(path) || !isUnicode(path)
      ? Effect.mapError(Effect.flatMap(find(path), call), (error) => restate(error, { operation, path }))
      : call(path)

  const on = <A>(operation: string, target: string | Handle, call: (target: string | Handle) => Call<A>): Call<A> =>
    typeof target === "string" ? at(operation, target, call) : call(target)

  const between = (site: Required<Site>, call: Driver["rename"], find = plain): Call<void> =>
    Effect.mapError(
      Effect.flatMap(Effect.all([find(site.path), plainName(site.destination)]), ([from, to]) => call(from, to)),
      (error) => restate(error, site),
    )

  /** Deno looks for the real path first, and so creates nothing through a dangling link. */
  const openThrough = (path: string, options: Parameters<Driver["open"]>[1], links = 0): Call<Handle> =>
    Effect.catchIf(
      driver.open(path, options),
      ({ code }) => code === "ENOENT" && options?.create === true && links < mostLinks,
      (error) =>
        Effect.flatMap(driver.readLink(path), (target) =>
          plain(target.startsWith("/") ? target : childOf(parentOf(path), target)),
        ).pipe(
          Effect.mapError(() => error),
          Effect.flatMap((target) => openThrough(target, options, links + 1)),
        ),
    )

  const open: Driver["open"] = (path, options) =>
    at("open", path, (found) => {
      const site = { operation: "open", path }
      const opened = Effect.map(openThrough(found, options), (handle) => ({ ...handle, path }))
      const ofLink = options?.create && options.exclusive ? "EEXIST" : options?.noFollow ? "ELOOP" : undefined
      return ofLink ? refusing(ofLink, site, isType(driver, found, "SymbolicLink"), opened) : opened
    })

  const list: Driver["list"] = (path) => at("list", path, driver.list)

  return {
    ...driver,
    open,
    readFile: readFile && ((path, limit) => at("open", path, (path) => readFile(path, limit))),
    writeFile: undefined,
    copyFile: copyFile && ((path, destination) => between({ operation: "copyFile", path, destination }, copyFile)),
    stat: (target) => on("stat", target, driver.stat),
    lstat: (path) => at("lstat", path, driver.lstat),
    list,
    listMany: listEach(list),
    makeDirectory: (path, mode) =>
      at(
        "makeDirectory",
        path,
        (path) => driver.makeDirectory(path, mode),
        (path) => plainName(path, "EEXIST"),
      ),
    removeDirectory: (path) => at("removeDirectory", path, driver.removeDirectory, plainName),
    unlink: (path) => at("unlink", path, driver.unlink, plainName),
    rename: (path, destination) => between({ operation: "rename", path, destination }, driver.rename, plainName),
    link: (path, destination) => between({ operation: "link", path, destination }, driver.link),
    symlink: (target, path) => at("symlink", path, (path) => driver.symlink(target, path), plainName),
    readLink: (path) => at("readLink", path, driver.readLink),
    realPath: (path) => at("realPath", path, driver.realPath),
    access: (path, access) => at("access", path, (path) => driver.access(path, access)),
    chmod: (target, mode) => on("chmod", target, (target) => driver.chmod(target, mode)),
    chown: (target, owner, options) => on("chown", target, (target) => driver.chown(target, owner, options)),
    utimes: (target, times, options) => on("utimes", target, (target) => driver.utimes(target, times, options)),
  }
}

export const forDeno = (base: Driver): Driver => {
  const driver: Driver = {
    ...base,
    lacks: [...new Set([...base.lacks, "RawNames" as const])],
    // It would remove an empty directory.
    unlink: (path) =>
      refusing("EISDIR", { operation: "unlink", path }, isType(base, path, "Directory"), base.unlink(path)),
  }
  return driver.rules === "windows" ? driver : unfolded(driver)
}
