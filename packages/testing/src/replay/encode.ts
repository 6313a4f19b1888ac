/** From calls and results to JSON. */
import type { Handle } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { type Call as LiveCall, isKept, primitiveOf } from "../intercept/call.js"
import { textOf } from "../intercept/describe.js"
import type { Bytes, Call, Failure } from "./recording.js"

/** The field of each argument, for the primitives that take more than a path or a handle. */
const fields: Partial<Record<LiveCall["operation"], ReadonlyArray<keyof Call>>> = {
  open: ["path", "options"],
  read: ["path", "length", "position"],
  write: ["path", "bytes", "position"],
  truncate: ["path", "size"],
  makeDirectory: ["path", "mode"],
  rename: ["path", "destination"],
  link: ["path", "destination"],
  symlink: ["target", "path"],
  access: ["path", "options"],
  chmod: ["path", "mode"],
  chown: ["path", "owner", "options"],
  utimes: ["path", "times", "options"],
  watch: ["path", "options"],
  startUpload: ["path", "request"],
  signUrl: ["path", "request"],
}

/** A copy that shares nothing, and is the same after a trip through a file. */
export const asJson = <A>(value: unknown): A => JSON.parse(JSON.stringify(value)) as A

const base64Of = (bytes: Uint8Array): string => {
  // In pieces, as neither a list of arguments nor an array can be as long as a write.
  const piece = 3 * 2048
  let text = ""
  for (let at = 0; at < bytes.length; at += piece) {
    text += btoa(Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + piece)))
  }
  return text
}

const encodeBytes = (bytes: Uint8Array): Bytes => {
  const text = bytes.includes(0) ? undefined : textOf(bytes)
  return text === undefined ? { base64: base64Of(bytes) } : { text }
}

/** One spelling for one meaning: sorted, and without callbacks or the flags that are at their default. */
const encodeOptions = (options: object): object | undefined => {
  const set = Object.entries(options).filter(
    ([key, value]) => value !== undefined && typeof value !== "function" && value !== (key === "followLinks"),
  )
  return set.length === 0 ? undefined : Object.fromEntries(set.sort(([a], [b]) => (a < b ? -1 : 1)))
}

const encodeArgument = (field: keyof Call, value: unknown): object => {
  if (typeof value !== "object" || value === null) return { [field]: value }
  if (field === "path") return { path: (value as Handle).path, handle: (value as Handle).id }
  return { [field]: field === "bytes" ? encodeBytes(value as Uint8Array) : encodeOptions(value) }
}

export const encodeCall = (call: LiveCall): Call =>
  asJson(
    Object.assign(
      { operation: primitiveOf(call), extension: isKept(call.operation) ? call.operation : undefined },
      ...(fields[call.operation] ?? (["path"] as const)).map((field, index) => encodeArgument(field, call.args[index])),
    ),
  )

export const encodeResult = ({ extension, operation }: Call, result: unknown): Pick<Call, "result"> => {
  if (operation === "open") return { result: (result as Handle).id }
  if (operation === "read") return { result: encodeBytes(result as Uint8Array) }
  const gives =
    extension !== undefined || ["write", "stat", "lstat", "list", "readLink", "realPath"].includes(operation)
  return gives ? asJson({ result }) : {}
}

export const encodeError = ({ code, destination, detail, operation, path, reason }: FileError): Failure =>
  asJson({ reason, operation, path, destination, code, detail })
