/** From the standard errors to ours. */
import { isCode } from "@pathkit/driver/errors/codes"
import { FileError, type Reason } from "@pathkit/driver/FileError"
import * as Platform from "@pathkit/seam/Platform"
import * as Effect from "effect/Effect"

const reasons: Readonly<Record<string, Reason>> = {
  AlreadyExists: "AlreadyExists",
  BadArgument: "InvalidArgument",
  Busy: "Busy",
  DirectoryNotEmpty: "NotEmpty",
  InvalidData: "InvalidData",
  NotFound: "NotFound",
  PermissionDenied: "PermissionDenied",
  WouldBlock: "Busy",
}

/** The standard reasons are few, so the errno in the cause says more, where there is one. */
export const toFileError = (
  cause: Platform.PlatformError,
  operation: string,
  path: string,
  destination?: string,
): FileError => {
  const fields = { operation, path, destination, cause }
  const inner = cause.cause as { readonly code?: unknown } | null | undefined
  if (isCode(inner?.code)) return FileError.fromCode(inner.code, fields)
  if (inner?.code === "ERR_FS_EISDIR") return FileError.fromCode("EISDIR", fields)
  if (inner?.code === "ERR_FS_FILE_TOO_LARGE") return new FileError({ ...fields, reason: "TooLarge" })
  const reason = inner instanceof FileError ? inner.reason : (reasons[Platform.reasonOf(cause)] ?? "Unknown")
  return new FileError({ ...fields, reason, detail: cause.message })
}

export const lacking = (operation: string, path: string, detail: string): Effect.Effect<never, FileError> =>
  Effect.fail(new FileError({ reason: "Unsupported", operation, path, detail }))

export const notText = (operation: string, path: string): Effect.Effect<never, FileError> =>
  lacking(operation, path, "a standard FileSystem cannot spell a name that is not UTF-8; NodeFs.layer can")

/** Makes one standard call, as the driver's `operation`. */
export const call = <A, R>(
  operation: string,
  path: string,
  run: () => Effect.Effect<A, Platform.PlatformError, R>,
  destination?: string,
): Effect.Effect<A, FileError, R> =>
  // An escaped byte would go as U+FFFD, and so name another file.
  /\p{Cs}/u.test(`${path}/${destination}`)
    ? notText(operation, path)
    : Effect.mapError(Effect.suspend(run), (error) => toFileError(error, operation, path, destination))

/** `call`, for one that changes something: it runs to its end once it has begun. */
export const change: typeof call = (operation, path, run, destination) =>
  Effect.uninterruptible(call(operation, path, run, destination))
