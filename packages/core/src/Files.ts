/**
 * Reading, writing and arranging files.
 *
 * @module
 */
import * as Service from "@pathkit/seam/Service"
import * as Effect from "effect/Effect"
import type { Operations } from "./files/operations.js"

export interface Files extends Operations<never> {}

export const Files: Service.Tag<Files> = Service.tag("effect-pathkit/Files")

type Functions = Operations<Files>

const call = <Name extends keyof Functions>(name: Name): Functions[Name] =>
  ((...args: Array<unknown>) =>
    Effect.flatMap(Files, (files) =>
      (files[name] as (...args: Array<unknown>) => Effect.Effect<unknown>)(...args),
    )) as Functions[Name]

export const readText: Functions["readText"] = call("readText")
export const readBytes: Functions["readBytes"] = call("readBytes")
export const writeText: Functions["writeText"] = call("writeText")
export const writeBytes: Functions["writeBytes"] = call("writeBytes")
export const exists: Functions["exists"] = call("exists")
export const stat: Functions["stat"] = call("stat")
export const lstat: Functions["lstat"] = call("lstat")
export const list: Functions["list"] = call("list")
export const makeDirectory: Functions["makeDirectory"] = call("makeDirectory")
export const remove: Functions["remove"] = call("remove")
export const rename: Functions["rename"] = call("rename")
export const symlink: Functions["symlink"] = call("symlink")
export const readLink: Functions["readLink"] = call("readLink")
export const realPath: Functions["realPath"] = call("realPath")
export const withCwd: Functions["withCwd"] = (dir) => (effect) =>
  Effect.flatMap(Files, (files) => files.withCwd(dir)(effect))
