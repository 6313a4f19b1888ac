/** What the standard `FileSystem` takes, checked as Node checks it and put as a driver takes it. */
import type { Driver, OpenOptions } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { isRoot, workingDirectory } from "@pathkit/driver/paths/locate"
import * as Platform from "@pathkit/seam/Platform"
import * as Effect from "effect/Effect"
import type { Standard } from "./errors.js"
import { splitRoot, withoutNamespace } from "./windowsPath.js"

/** What is wrong with an argument, if anything. */
export type Fault = string | undefined

/** `call`, unless one of `faults` makes it a `BadArgument`. */
export const checked = <A, R>(
  method: string,
  faults: ReadonlyArray<Fault>,
  call: () => Standard<A, R>,
): Standard<A, R> =>
  Effect.suspend(() => {
    const fault = faults.find((fault) => fault !== undefined)
    return fault === undefined ? call() : Effect.fail(Platform.badArgument(method, fault))
  })

export const textFault = (name: string, text: unknown): Fault =>
  typeof text === "string" && !text.includes("\0") ? undefined : `${name} must be a string with no NUL in it`

export const bytesFault = (bytes: unknown): Fault =>
  ArrayBuffer.isView(bytes) ? undefined : "the data must be a Uint8Array"

export const integerFault = (name: string, value: number | bigint | undefined, least: number, most: number): Fault =>
  value === undefined || (Number.isInteger(Number(value)) && value >= least && value <= most)
    ? undefined
    : `${name} must be an integer from ${least} to ${most}, not ${String(value)}`

export const modeFault = (mode: number | undefined): Fault => integerFault("the mode", mode, 0, 2 ** 32 - 1)

export const lengthFault = (length: number | bigint | undefined): Fault =>
  integerFault("the length", length, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER)

export const timeFault = (time: Date | number): Fault =>
  Number.isNaN((time instanceof Date ? time : new Date(time * 1000)).getTime())
    ? `a time must be a valid Date or a number of seconds, not ${String(time)}`
    : undefined

/** How a file is to be opened. Effect 3 has no `noFollow`. */
export interface Opening {
  readonly flag?: string | undefined
  readonly mode?: number | undefined
  readonly noFollow?: boolean | undefined
}

export const openingFault = ({ flag, mode }: Opening = {}): Fault =>
  flag === undefined || /^(?:r|[wa]x?)\+?$/.test(flag)
    ? modeFault(mode)
    : `the flag must be r, w, wx, a or ax, with or without a +, not ${JSON.stringify(flag)}`

export const toOpenOptions = (opening: Opening | undefined, defaultFlag: string): OpenOptions => {
  const flag = opening?.flag ?? defaultFlag
  return {
    read: flag[0] === "r" || flag.endsWith("+"),
    write: flag !== "r",
    append: flag[0] === "a",
    create: flag[0] !== "r",
    exclusive: flag[1] === "x",
    truncate: flag[0] === "w",
    noFollow: opening?.noFollow === true,
    mode: permissions(opening?.mode),
  }
}

/** The standard `stat` gives a mode with the type in it, and callers hand that back. */
export const permissions = (mode: number | undefined): number | undefined =>
  mode === undefined || mode === null ? undefined : mode & 0o7777

const onWindows = (driver: Driver, text: string): Effect.Effect<string, FileError> => {
  const plain = withoutNamespace(text.replace(/^[\\/]{2}\.[\\/](?=[a-z]:[\\/])/i, ""))
  const { device, isAbsolute, rest } = splitRoot(plain)
  const drive = device.length === 2 ? device.toUpperCase() : device.replaceAll("\\", "/")
  if (device !== "" && isAbsolute) return Effect.succeed(`${drive}/${rest}`)
  return Effect.map(workingDirectory(driver), (cwd) => {
    const current = splitRoot(cwd).device.replaceAll("\\", "/")
    if (isAbsolute) return `${current}/${rest}`
    return drive === "" || drive === current ? cwd + rest : `${drive}/${rest}`
  })
}

/** Absolute text for the driver. Unlike `locate`, it keeps every `.` and a final `/`, as Node leaves those to the system. */
export const absolute = (driver: Driver, text: string): Effect.Effect<string, FileError> => {
  if (text === "") return Effect.fail(FileError.fromCode("ENOENT", { operation: "find", path: text }))
  if (driver.rules === "windows") return onWindows(driver, text)
  return text.startsWith("/") ? Effect.succeed(text) : Effect.map(workingDirectory(driver), (cwd) => cwd + text)
}

/** A driver's path as the system that it stands for would write it. */
export const native = (driver: Driver, path: string): string =>
  driver.rules === "windows" ? path.replaceAll("/", "\\") : path

/** Absolute text that names a link at its end, and not what that leads to. */
export const withoutSlash = (path: string): string => (isRoot(path) ? path : path.replace(/(?<=[^/])\/+$/, ""))
