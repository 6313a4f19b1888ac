import { printable, quote } from "@pathkit/path/path/quote"
import * as Data from "effect/Data"

/** Why a program did not start, or did not succeed. */
export type Reason = "NotFound" | "PermissionDenied" | "InvalidArgument" | "Failed" | "Killed" | "TooLarge" | "Unknown"

/** What a `ProcessError` holds. */
export interface Fields {
  readonly reason: Reason
  /** The program, as it was given. Its arguments stay out of the message, since they may be secret. */
  readonly program: string
  /** What happened, and the way out. */
  readonly detail: string
  /** The exit code, for `Failed`. */
  readonly code?: number | undefined
  /** The signal that ended it, for `Killed`. */
  readonly signal?: string | undefined
  /** All that it wrote, for `Failed` and `Killed`. */
  readonly stdout?: string | undefined
  readonly stderr?: string | undefined
  readonly cause?: unknown
}

/** The end of stderr, where a program says what went wrong. It is indented, so that it cannot forge a line of a log. */
const excerpt = (stderr = ""): string => {
  const text = stderr.trimEnd()
  if (text === "") return ""
  const lines = (text.length > 2000 ? `…${text.slice(-2000)}` : text).split(/\r?\n/).slice(-20)
  return lines.map((line) => `\n  ${printable(line.replaceAll("\t", "  "))}`).join("")
}

/**
 * A program that could not start, or did not succeed. Branch on `reason`; show `message`, which ends with the last
 * lines of stderr.
 */
export class ProcessError extends Data.TaggedError("ProcessError")<Fields> {
  constructor(fields: Fields) {
    super(fields)
    const value = `${quote(fields.program)} ${fields.detail}${excerpt(fields.stderr)}`
    Object.defineProperty(this, "message", { value, writable: true, configurable: true })
  }
}

export const cannotStart = (program: string, reason: Reason, why: string, cause?: unknown): ProcessError =>
  new ProcessError({ reason, program, detail: `cannot start: ${why}`, cause })

const errnos: Readonly<Record<string, readonly [Reason, string]>> = {
  ENOENT: ["NotFound", "there is no such program, or no such interpreter as its first line names; check it and PATH"],
  ENOTDIR: ["NotFound", "a name on its path is not a directory"],
  ELOOP: ["NotFound", "the symbolic links on its path form a loop"],
  EACCES: ["PermissionDenied", "it is not a file that this user may run; check its mode"],
  EPERM: ["PermissionDenied", "the system does not permit this user to run it"],
  ENAMETOOLONG: ["InvalidArgument", "its path is too long"],
  E2BIG: ["TooLarge", "its arguments and environment are too long; pass fewer at a time, or use stdin"],
}

/** The errno of what Node threw, or of an executor's error that wraps that. */
export const errnoOf = (error: unknown): string | undefined => {
  const { cause, code } = Object(error) as { readonly code?: unknown; readonly cause?: { readonly code?: unknown } }
  return [code, cause?.code].find((errno) => typeof errno === "string")
}

export const spawnFailed = (program: string, cause: unknown): ProcessError => {
  const errno = errnoOf(cause)
  const [reason, why] = errnos[errno ?? ""] ?? ["Unknown", Object(Object(cause).cause).advice ?? "the executor failed"]
  const hint =
    errno === "ENOENT" && !/[/\\]/.test(program) ? ', or write "./" before a file of the working directory' : ""
  return cannotStart(program, reason, errno ? `${why}${hint} (${errno})` : why, cause)
}

export const lostTouch = (program: string, cause: unknown): ProcessError =>
  new ProcessError({ reason: "Unknown", program, detail: "is out of reach: the executor failed", cause })
