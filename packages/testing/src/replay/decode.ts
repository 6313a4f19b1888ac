/** From JSON to a recording that is safe to replay, and from that to results. */
import { type Operation, operations, type Stat } from "@pathkit/driver/Driver"
import { reasons } from "@pathkit/driver/errors/reasons"
import { FileError } from "@pathkit/driver/FileError"
import { show } from "@pathkit/driver/service/options"
import { encodeText } from "@pathkit/path/path/bytes"
import * as Effect from "effect/Effect"
import { isKept, type Kept } from "../intercept/call.js"
import { asJson } from "./encode.js"
import type { Bytes, Call, Recording } from "./recording.js"

type Test = (value: unknown) => boolean

const text: Test = (value) => typeof value === "string"
const number: Test = (value) => typeof value === "number"
const size: Test = (value) => Number.isSafeInteger(value) && (value as number) >= 0
const optional =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value)
const either =
  (...tests: Array<Test>): Test =>
  (value) =>
    tests.some((test) => test(value))
const oneOf =
  (values: ReadonlyArray<unknown>): Test =>
  (value) =>
    values.includes(value)
const listOf =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test)
const shape =
  (tests: Record<string, Test>): Test =>
  (value) =>
    typeof value === "object" &&
    value !== null &&
    Object.entries(tests).every(([key, test]) => test(Reflect.get(value, key)))

const base64: Test = (value) =>
  typeof value === "string" && value.length % 4 === 0 && !/[^A-Za-z0-9+/]/.test(value.replace(/==?$/, ""))

const makeTests = (): { traits: Test; call: Test } => {
  const failure = shape({
    reason: oneOf(Object.keys(reasons)),
    operation: text,
    path: text,
    destination: optional(text),
    code: optional(text),
    detail: optional(text),
  })
  const stat = shape({ type: text, size, mode: number, identity: text })
  const events = listOf(shape({ type: text, path: text, after: size }))
  const results: Partial<Record<Operation | Kept, Test>> = {
    startUpload: number,
    finishUpload: text,
    signUrl: text,
    abilities: shape({ lacks: listOf(text), extensions: listOf(text) }),
    open: number,
    read: either(shape({ text }), shape({ base64, text: oneOf([undefined]) })),
    write: size,
    stat,
    lstat: stat,
    list: listOf(shape({ name: text })),
    readLink: text,
    realPath: text,
    watch: events,
  }
  const request = shape({
    operation: oneOf(operations),
    extension: optional(isKept),
    path: text,
    destination: optional(text),
    target: optional(text),
    error: optional(failure),
  })
  return {
    traits: shape({
      rules: oneOf(["posix", "windows", "darwin"]),
      cwd: either(text, failure),
      temporary: either(text, failure),
      user: shape({ uid: number, gid: number, umask: number, groups: listOf(number) }),
      lacks: listOf(text),
      boundary: optional(text),
      extensions: optional(listOf(isKept)),
    }),
    call: (value) => {
      if (!request(value)) return false
      const { error, extension, operation, result } = value as Call
      if (operation === "watch" && result !== undefined) return events(result)
      return error !== undefined || (results[extension ?? operation]?.(result) ?? true)
    },
  }
}

const refuse = (reason: "InvalidData" | "Unsupported", detail: string): FileError =>
  new FileError({ reason, operation: "replay", path: "the recording", detail })

const problemOf = (json: Partial<Recording> | null): FileError | undefined => {
  const damaged = (what: string) => refuse("InvalidData", `${what}; make it again with Replay.record`)
  if (json?.version === undefined) return damaged("it has no version, so it is no recording")
  if (json.version !== 1) {
    return refuse(
      "Unsupported",
      `its version is ${show(json.version)}, and this release reads version 1; upgrade effect-pathkit`,
    )
  }
  const tests = makeTests()
  if (!tests.traits(json.traits)) return damaged("its traits are damaged")
  if (!Array.isArray(json.calls)) return damaged("it has no list of calls")
  const index = json.calls.findIndex((call) => !tests.call(call))
  return index < 0 ? undefined : damaged(`calls[${index}] is damaged`)
}

/** Takes a recording, or its text. */
export const decodeRecording = (input: unknown): Effect.Effect<Recording, FileError> =>
  Effect.flatMap(
    Effect.try({
      try: (): Recording => (typeof input === "string" ? JSON.parse(input) : asJson(input ?? null)),
      catch: (cause) => refuse("InvalidData", `it is not JSON: ${(cause as Error).message}`),
    }),
    (json) => {
      const problem = problemOf(json)
      return problem ? Effect.fail(problem) : Effect.succeed(json)
    },
  )

export const decodeBytes = (stored: Bytes): Uint8Array => {
  if ("text" in stored) return encodeText(stored.text)
  const units = atob(stored.base64)
  return new Uint8Array(units.length).map((_, index) => units.charCodeAt(index))
}

export const decodeStat = (json: unknown): Stat => {
  const stat = json as Stat
  const dates = (["atime", "mtime", "ctime", "birthtime"] as const).map((key) => [key, new Date(stat[key] ?? NaN)])
  return { ...stat, ...Object.fromEntries(dates) }
}
