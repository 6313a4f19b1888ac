/** What each option and numeric argument may be. A name means the same in every call, so one table serves them all. */
import { refuse } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import {
  callback,
  flag,
  oneOf,
  orInfinity,
  rule,
  type Rules,
  show,
  valuesProblem,
  whole,
} from "@pathkit/driver/service/options"
import { encodingNamed } from "@pathkit/text/encodings"
import * as Effect from "effect/Effect"

const count = whole(0)
const id = whole(0, 2 ** 32 - 2)
const date = rule((value) => value instanceof Date && !Number.isNaN(value.getTime()), "a valid Date")
const partOfName = rule((value) => typeof value === "string" && !/[/\\\0]/.test(value), "text with no separator or NUL")

const rules: Rules = {
  algorithm: oneOf("sha256", "sha512", "sha1", "md5"),
  append: flag,
  atime: date,
  bytesPerFile: orInfinity(whole(1)),
  chunkSize: whole(1, 2 ** 30),
  comments: flag,
  compare: oneOf("metadata", "contents"),
  delete: flag,
  dryRun: flag,
  encoding: rule(
    (value) => typeof value === "string" && encodingNamed(value) !== undefined,
    'an encoding that this runtime knows, such as "utf-8", "utf-16le", "windows-1252" or "shift_jis"',
  ),
  end: orInfinity(count),
  exclusive: flag,
  force: flag,
  gid: id,
  glob: rule((value) => [value].flat().every((item) => typeof item === "string"), "a pattern, or a list of them"),
  indent: whole(0, 10),
  length: whole(0, 2 ** 31 - 1),
  lineEnds: oneOf("keep", "lf"),
  linesPerFile: orInfinity(whole(1)),
  lock: rule(
    (value) => typeof value === "boolean" || (typeof value === "object" && value !== null),
    "true, false, or the options of withLock",
  ),
  maxBytes: orInfinity(count),
  maxLineBytes: orInfinity(count),
  mode: rule(whole(0, 0o7777).accepts, "a number from 0 to 0o7777, such as 0o644"),
  mtime: date,
  onProgress: callback,
  overwrite: flag,
  parents: flag,
  position: count,
  prefix: partOfName,
  preserveTimes: flag,
  recursive: flag,
  size: count,
  start: count,
  suffix: partOfName,
  target: rule((value) => typeof value === "string" && /^[^\0]+$/.test(value), "text that is not empty and has no NUL"),
  type: oneOf("File", "Directory"),
  uid: id,
}

/** Options of other calls. To pass one over would change or lose the very data that it was meant to protect. */
const strayProblem = (
  operation: string,
  { dryRun, lock }: { dryRun?: unknown; lock?: unknown },
): string | undefined => {
  if (dryRun && /^(copy|move|remove|write|modify)/.test(operation))
    return "only mirror has dryRun; run this under Overlay"
  return lock && /^(copy|move|remove|write|mirror|sink)/.test(operation)
    ? "only modify has lock; use Files.withLock"
    : undefined
}

/** `call`, or `InvalidArgument` for the first of `values` that breaks the rule of its name. */
export const checked = <A, E, R>(
  operation: string,
  path: string,
  values: object | undefined,
  call: () => Effect.Effect<A, E, R>,
): Effect.Effect<A, E | FileError, R> => {
  if (!values) return call()
  const problem =
    typeof values === "string"
      ? `the options are ${show(values)}, but must be an object`
      : (valuesProblem(values, rules) ?? strayProblem(operation, values))
  return problem === undefined ? call() : refuse({ operation, path }, "InvalidArgument", problem)
}
