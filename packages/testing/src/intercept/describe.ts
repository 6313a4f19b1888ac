/** Calls and contents in words, for messages. */
import { decodeBytes } from "@pathkit/path/path/bytes"
import type { Call } from "./call.js"

const longest = 48

// A name may hold a line end or a terminal escape, which would forge lines in the message.
export const showPath = (path: string): string => (/^$|[\s\p{Cc}\p{Cs}]/u.test(path) ? JSON.stringify(path) : path)

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`

export const showText = (text: string): string =>
  text.length <= longest
    ? JSON.stringify(text)
    : `${JSON.stringify(text.slice(0, longest))}… (${plural(text.length, "character")})`

/** The text that `bytes` spell, if they are UTF-8. */
export const textOf = (bytes: Uint8Array): string | undefined => {
  const text = decodeBytes(bytes)
  return /\p{Cs}/u.test(text) ? undefined : text
}

export const showBytes = (bytes: Uint8Array): string => {
  const text = textOf(bytes)
  if (text !== undefined) return showText(text)
  const start = Array.from(bytes.subarray(0, longest / 4), (byte) => byte.toString(16).padStart(2, "0")).join(" ")
  return `<${start}${bytes.length > longest / 4 ? ` … (${bytes.length} bytes)` : ""}>`
}

export const showMode = (mode: number): string => `0o${mode.toString(8)}`

const showOption = ([key, value]: [string, unknown]): Array<string> => {
  if (value === undefined || typeof value === "function" || (value === false && key !== "followLinks")) return []
  if (value === true) return [key]
  if (key === "mode") return [`mode ${showMode(Number(value))}`]
  return [`${key} ${value instanceof Date ? value.toJSON() : String(value)}`]
}

const showArgument = (value: unknown): string => {
  if (typeof value === "string") return showPath(value)
  if (value instanceof Uint8Array) return showBytes(value)
  if (typeof value !== "object" || value === null) return value === undefined ? "" : String(value)
  if ("path" in value) return showArgument(value.path)
  const options = Object.entries(value).flatMap(showOption)
  return options.length === 0 ? "" : `(${options.join(", ")})`
}

const words = (call: Call): ReadonlyArray<string> => {
  const shown = call.args.map(showArgument)
  switch (call.operation) {
    case "read":
      return [shown[0], shown[2] ? `at ${shown[2]}` : ""]
    case "write":
      return [shown[0], shown[1], shown[2] ? `at ${shown[2]}` : ""]
    case "rename":
    case "link":
    case "truncate":
      return [shown[0], "to", shown[1]]
    case "symlink":
      return [shown[1], "->", shown[0]]
    case "chmod":
    case "makeDirectory":
      return [shown[0], call.args[1] === undefined ? "" : showMode(call.args[1])]
    default:
      return shown
  }
}

/** Such as `rename /a to /b`, or `write /a "text"`. */
export const describeCall = (call: Call): string => [call.operation, ...words(call)].filter(Boolean).join(" ")
