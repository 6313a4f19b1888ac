import * as Effect from "effect/Effect"
import type { Driver } from "../Driver.js"
import type { Files } from "../Files.js"
import { asDir, asFile, cwdSetting, locate, settle } from "../fs/locate.js"
import { traced } from "../fs/span.js"
import { listEntries } from "../walker/list.js"
import { makeDirectories } from "./makeDirectory.js"
import { readWhole } from "./read.js"
import { ifPresent } from "./recover.js"
import { remove } from "./remove.js"
import { writeWhole } from "./write.js"

export const makeFiles = (driver: Driver): Files => {
  const at = <P extends string, A, E, R>(
    name: string,
    input: P,
    call: (path: string) => Effect.Effect<A, E, R>,
    kind?: "File",
  ) => traced(`Files.${name}`, input, Effect.flatMap(locate(driver, name, input, kind), call))
  const flags = { write: true, create: true, truncate: true }
  return {
    readText: (file) =>
      at(
        "readText",
        file,
        (path) => Effect.map(readWhole(driver, path), (bytes) => new TextDecoder().decode(bytes)),
        "File",
      ),
    readBytes: (file) => at("readBytes", file, (path) => readWhole(driver, path), "File"),
    writeText: (file, text) =>
      at("writeText", file, (path) => writeWhole(driver, path, new TextEncoder().encode(text), flags), "File"),
    writeBytes: (file, bytes) => at("writeBytes", file, (path) => writeWhole(driver, path, bytes, flags), "File"),
    exists: (input) =>
      at("exists", input, (path) => Effect.map(ifPresent(driver.stat(path)), (stat) => stat !== undefined)),
    stat: (input) => at("stat", input, driver.stat),
    lstat: (input) => at("lstat", input, driver.lstat),
    list: (dir) => at("list", dir, (path) => listEntries(driver, path)),
    makeDirectory: (dir) => at("makeDirectory", dir, (path) => makeDirectories(driver, path)),
    remove: (input, options) => at("remove", input, (path) => remove(driver, path, options)),
    rename: (from, to) =>
      at("rename", from, (source) =>
        Effect.flatMap(locate(driver, "rename", to), (target) => driver.rename(source, target)),
      ),
    symlink: (target, link) => at("symlink", link, (path) => driver.symlink(target, path)),
    readLink: (link) => at("readLink", link, driver.readLink),
    realPath: (input) =>
      at("realPath", input, (path) =>
        Effect.flatMap(driver.realPath(path), (real) =>
          Effect.map(driver.stat(real), ({ type }) => (type === "Directory" ? asDir(real) : asFile(real))),
        ),
      ),
    withCwd: (dir) => (effect) =>
      Effect.flatMap(
        Effect.flatMap(locate(driver, "withCwd", dir), (path) => settle(driver, path)),
        (path) => cwdSetting.locally(asDir(path))(effect),
      ),
  }
}
