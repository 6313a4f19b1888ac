import type { DirInput, FileInput } from "@pathkit/driver/paths/input"
import { duration, flag, optionsProblem, type Rule, rule, whole } from "@pathkit/driver/service/options"
import { isUnicode } from "@pathkit/path/path/bytes"
import { quote } from "@pathkit/path/path/quote"
import type * as Duration from "effect/Duration"

/** Where a program's stdin comes from. `"closed"` is an input that is at its end at once. */
export type Input =
  | "inherit"
  | "pipe"
  | "closed"
  | { readonly file: FileInput }
  | { readonly text: string }
  | { readonly bytes: Uint8Array }

/** Where stdout or stderr goes. `"closed"` discards it. A file is made if need be, and emptied unless `append` is set. */
export type Output = "inherit" | "pipe" | "closed" | { readonly file: FileInput; readonly append?: boolean | undefined }

/** How a program is started. */
export interface Options {
  /**
   * Its working directory, where a relative program and relative files of its streams start too. Default: that of the
   * running effect, which `Files.withCwd` sets.
   */
  readonly cwd?: DirInput | undefined
  /** Variables to set, or with `undefined` to leave out. */
  readonly env?: Readonly<Record<string, string | undefined>> | undefined
  /** Whether it gets this process's variables besides. Default: `true`. */
  readonly inheritEnv?: boolean | undefined
  /** Default: `"closed"`. */
  readonly stdin?: Input | undefined
  /** Default: `"inherit"` in `start`; `"pipe"` in `run` and `output`. */
  readonly stdout?: Output | undefined
  /** Default: as for `stdout`. */
  readonly stderr?: Output | undefined
  /** How long it has between SIGTERM and SIGKILL, on the `Clock`. Default: 5 seconds. */
  readonly gracePeriod?: Duration.DurationInput | undefined
}

/** How a program is run to its end. There is no handle, so stdin cannot be a pipe. */
export interface RunOptions extends Options {
  readonly stdin?: Exclude<Input, "pipe"> | undefined
  /** The most that is collected from each output. Default: 64 MiB. It can be up to 256 MiB. */
  readonly maxBytes?: number | undefined
}

export const defaultGracePeriod: Duration.DurationInput = "5 seconds"
export const defaultMaxBytes: number = 64 << 20

type Fields = Readonly<Record<string, unknown>>

const isObject = (value: unknown): value is Fields => typeof value === "object" && value !== null
const isMode = (value: unknown): boolean => value === "inherit" || value === "pipe" || value === "closed"
const isFile = (value: unknown): boolean => isObject(value) && typeof value.file === "string"

const isInput = (value: unknown): boolean =>
  isObject(value)
    ? Object.keys(value).length === 1 &&
      (isFile(value) || typeof value.text === "string" || value.bytes instanceof Uint8Array)
    : isMode(value)

const output: Rule = rule((value) => isMode(value) || isFile(value), '"inherit", "pipe", "closed" or { file }')

const startChecks: Readonly<Record<keyof Options, Rule>> = {
  cwd: rule((value) => typeof value === "string", "a path"),
  env: rule(isObject, "an object"),
  inheritEnv: flag,
  stdin: rule(isInput, '"inherit", "pipe", "closed", { file }, { text } or { bytes }'),
  stdout: output,
  stderr: output,
  gracePeriod: duration,
}

const runChecks: Readonly<Partial<Record<keyof RunOptions, Rule>>> = {
  stdin: rule((value) => value !== "pipe" && isInput(value), '"inherit", "closed", { file }, { text } or { bytes }'),
  maxBytes: rule(whole(0, 256 << 20).accepts, "a whole number, at most 256 MiB; Process.start can stream more"),
}

/** Node would turn a byte that is not UTF-8 into U+FFFD, and the program would then work on some other name. */
export const textProblem = (what: string, text: unknown): string | undefined => {
  if (typeof text !== "string") return `${what} is not a string`
  if (text.includes("\0")) return `${what} holds a NUL, which the system cannot pass; use stdin`
  return isUnicode(text) ? undefined : `${what} holds a byte that is not UTF-8, which cannot be passed; use stdin`
}

const variableProblem = ([name, value]: [string, unknown]): string | undefined =>
  name === "" || name.includes("=")
    ? `${quote(name)} cannot name a variable`
    : (textProblem(`the name ${quote(name)}`, name) ?? textProblem(`the variable ${quote(name)}`, value ?? ""))

/** What is wrong with a call, if anything. It checks too what the compiler would have, for callers it has not seen. */
export const callProblem = (program: unknown, args: unknown, options: unknown, isRun: boolean): string | undefined => {
  if (program === "") return "its name is empty"
  if (!Array.isArray(args)) return "its arguments must be an array"
  if (!isObject(options)) return "its options must be an object"
  const problem = optionsProblem(options, { ...startChecks, ...(isRun ? runChecks : {}) })
  if (problem !== undefined) return problem
  return [
    textProblem("its name", program),
    ...Array.from(args, (arg, index) => textProblem(`argument ${index + 1}`, arg)),
    ...Object.entries(options.env ?? {}).map(variableProblem),
  ].find((problem) => problem !== undefined)
}
