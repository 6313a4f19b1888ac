import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import { type Code, codes, isCode } from "./errors/codes.js"
import { type Reason, reasons } from "./errors/reasons.js"

export type { Code, Reason }

/** What a `FileError` holds. */
export interface Fields {
  readonly reason: Reason
  /** What was tried: a `Driver` primitive such as `"open"`, or the function that refused, such as `"copy"`. */
  readonly operation: string
  readonly path: string
  /** The second path, of a call that has two. */
  readonly destination?: string | undefined
  /** The errno name, where there is one. */
  readonly code?: string | undefined
  /** The cause and the way out, where more is known than `code` and `reason` tell. */
  readonly detail?: string | undefined
  readonly cause?: unknown
}

const verbs: Readonly<Record<string, string>> = {
  chmod: "change the mode of",
  chown: "change the owner of",
  copyFile: "copy",
  copyPermissions: "copy the mode of",
  emptyDirectory: "empty",
  hardLink: "link",
  lstat: "stat",
  makeDirectory: "make the directory",
  modifyJson: "modify",
  readLink: "read the link",
  realPath: "resolve",
  removeDirectory: "remove the directory",
  setTimes: "set the times of",
  symlink: "make the link",
  temporaryDirectory: "make a temporary directory in",
  temporaryFile: "make a temporary file in",
  unlink: "remove",
  utimes: "set the times of",
  withCwd: "enter",
}

const verbOf = (operation: string): string => {
  if (Object.hasOwn(verbs, operation)) return verbs[operation]
  if (/^(?:read[A-Z]|lines$|stream$)/.test(operation)) return "read"
  if (/^write[A-Z]|[sS]ink$/.test(operation)) return "write"
  return /^(?:is[A-Z]|has[A-Z]|exists$)|[sS]ize$/.test(operation) ? "examine" : operation
}

// A name may hold a line end or a terminal escape, which would forge lines in a log.
const show = (path: string): string => {
  const short = path.length > 500 ? `${path.slice(0, 200)}…${path.slice(-200)}` : path
  return /^$|[\p{Cc}\p{Cs}]/u.test(short) ? JSON.stringify(short) : short
}

const watchLimits: Readonly<Record<string, string>> = {
  EMFILE:
    "the system's limit of watchers or of open files is reached; raise fs.inotify.max_user_instances or ulimit -n, or give Walker.watch the poll option",
  ENOSPC:
    "the system's limit of watches is reached; raise fs.inotify.max_user_watches, watch fewer directories, or give Walker.watch the poll option",
}

const explain = ({ code, destination, detail, operation, reason }: Fields): string => {
  if (detail !== undefined) return detail
  if (destination !== undefined && reason === "NotEmpty") return "the destination is not empty"
  if (operation === "watch" && code !== undefined && Object.hasOwn(watchLimits, code)) return watchLimits[code]
  if (operation === "readLink" && code === "EINVAL") return "it is not a symbolic link"
  return isCode(code) ? codes[code][1] : reasons[reason]
}

const describe = (fields: Fields): string => {
  const { code, destination, operation, path } = fields
  const to = destination === undefined ? "" : ` to ${show(destination)}`
  return `cannot ${verbOf(operation)} ${show(path)}${to}: ${explain(fields)}${code ? ` (${code})` : ""}`
}

/**
 * A call that the filesystem refused or could not finish. Branch on `reason`; show `message`.
 *
 * @example
 * FileError.fromCode("ENOENT", { operation: "open", path: "/etc/app.json" }).reason // "NotFound"
 */
export class FileError extends Data.TaggedError("FileError")<Fields> {
  constructor(fields: Fields) {
    super(fields)
    Object.defineProperty(this, "message", { value: describe(fields), writable: true, configurable: true })
  }

  /** The error for an errno, with the reason that belongs to it: `Unknown` for a code that has none. */
  static fromCode(code: Code | (string & {}), fields: Omit<Fields, "code" | "reason">): FileError {
    return new FileError({ ...fields, code, reason: isCode(code) ? codes[code][0] : "Unknown" })
  }

  /**
   * Handles a `FileError` of one reason, or of several. Every other failure stays. For "or nothing, if it is missing"
   * there is `Files.ifExists`.
   *
   * @example
   * Files.writeText("once.txt", "first", { exclusive: true }).pipe(FileError.catchReason("AlreadyExists", () => Effect.void))
   */
  static catchReason<B, E2, R2>(
    reason: Reason | ReadonlyArray<Reason>,
    handle: (error: FileError) => Effect.Effect<B, E2, R2>,
  ): <A, E, R>(effect: Effect.Effect<A, E, R>) => Effect.Effect<A | B, E | E2, R | R2> {
    return <A, E, R>(effect: Effect.Effect<A, E, R>) =>
      Effect.catchAll(effect, (error): Effect.Effect<B, E | E2, R2> =>
        error instanceof FileError && [reason].flat().includes(error.reason) ? handle(error) : Effect.fail(error),
      )
  }
}
