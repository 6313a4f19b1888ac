/** What each option and numeric argument may be. A name means the same in every call, so one table serves them all. */
import { refuse } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { encodingNamed } from "@pathkit/text/encodings"
import * as Effect from "effect/Effect"

type Rule = readonly [holds: (value: unknown) => boolean, expected: string]

const whole = (least: number, most: number, expected = `a whole number from ${least} to ${most}`): Rule => [
  (value) => typeof value === "number" && Number.isInteger(value) && value >= least && value <= most,
  expected,
]

const orInfinity = ([holds, expected]: Rule): Rule => [(value) => value === Infinity || holds(value), expected]

const count = whole(0, Number.MAX_SAFE_INTEGER, "a whole number, 0 or more")
const positive = whole(1, Number.MAX_SAFE_INTEGER, "a whole number, 1 or more")
const id = whole(0, 2 ** 32 - 2)
const flag: Rule = [(value) => typeof value === "boolean", "true or false"]
const date: Rule = [(value) => value instanceof Date && !Number.isNaN(value.getTime()), "a valid Date"]
const partOfName: Rule = [
  (value) => typeof value === "string" && !/[/\\\0]/.test(value),
  "text with no separator or NUL",
]

const rules = new Map<string, Rule>(
  Object.entries({
    append: flag,
    atime: date,
    bytesPerFile: orInfinity(positive),
    chunkSize: whole(1, 2 ** 30),
    encoding: [
      (value) => typeof value === "string" && encodingNamed(value) !== undefined,
      'an encoding that this runtime knows, such as "utf-8", "utf-16le", "windows-1252" or "shift_jis"',
    ],
    end: orInfinity(count),
    exclusive: flag,
    force: flag,
    gid: id,
    indent: whole(0, 10),
    length: whole(0, 2 ** 31 - 1),
    lineEnds: [(value) => value === "keep" || value === "lf", '"keep" or "lf"'],
    linesPerFile: orInfinity(positive),
    maxBytes: orInfinity(count),
    maxLineBytes: orInfinity(count),
    mode: whole(0, 0o7777, "a number from 0 to 0o7777, such as 0o644"),
    mtime: date,
    overwrite: flag,
    parents: flag,
    position: count,
    prefix: partOfName,
    recursive: flag,
    size: count,
    start: count,
    suffix: partOfName,
    target: [(value) => typeof value === "string" && /^[^\0]+$/.test(value), "text that is not empty and has no NUL"],
    uid: id,
  } satisfies Record<string, Rule>),
)

/** `call`, or `InvalidArgument` for the first of `values` that breaks the rule of its name. */
export const checked = <A, E, R>(
  operation: string,
  path: string,
  values: object | undefined,
  call: () => Effect.Effect<A, E, R>,
): Effect.Effect<A, E | FileError, R> => {
  for (const [name, value] of values ? Object.entries(values) : []) {
    const rule = rules.get(name)
    if (rule === undefined || value === undefined || rule[0](value)) continue
    const given = typeof value === "string" ? JSON.stringify(value) : String(value)
    return refuse({ operation, path }, "InvalidArgument", `${name} must be ${rule[1]}, not ${given}`)
  }
  return call()
}
