/** From our errors to the standard ones, with the reasons that the standard Node back end gives. */
import { FileError } from "@pathkit/driver/FileError"
import * as Platform from "@pathkit/seam/Platform"
import * as Effect from "effect/Effect"

export type Standard<A, R = never> = Effect.Effect<A, Platform.PlatformError, R>

const reasons: Readonly<Record<string, Platform.Reason>> = {
  EACCES: "PermissionDenied",
  EBUSY: "Busy",
  EEXIST: "AlreadyExists",
  EISDIR: "BadResource",
  ELOOP: "BadResource",
  ENOENT: "NotFound",
  ENOTDIR: "BadResource",
}

// For a refusal that comes from a wrapper or a back end with no errnos.
const codeless: Partial<Record<FileError["reason"], Platform.Reason>> = {
  AlreadyExists: "AlreadyExists",
  Busy: "Busy",
  Escape: "PermissionDenied",
  InvalidData: "InvalidData",
  IsADirectory: "BadResource",
  Loop: "BadResource",
  NotADirectory: "BadResource",
  NotFound: "NotFound",
  PermissionDenied: "PermissionDenied",
}

export const toPlatformError = (method: string, target: string | number, cause: FileError): Platform.PlatformError => {
  const { code, message, operation, reason } = cause
  return Platform.systemError(
    (code === undefined ? codeless[reason] : (reasons[code] ?? Platform.furtherReasons[code])) ?? "Unknown",
    { method, pathOrDescriptor: target, syscall: operation, description: message, cause },
  )
}

export const reporting = <A, R>(
  method: string,
  target: string | number,
  call: Effect.Effect<A, FileError, R>,
): Standard<A, R> => Effect.mapError(call, (error) => toPlatformError(method, target, error))

/** A refusal that is Node's own and not the system's. Its `code` is no errno, so its standard reason is `Unknown`. */
export const refuse = (
  code: `ERR_FS_${string}`,
  fields: Pick<FileError, "operation" | "path" | "destination" | "detail">,
): Effect.Effect<never, FileError> => Effect.fail(new FileError({ ...fields, reason: "InvalidArgument", code }))
