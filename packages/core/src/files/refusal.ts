/** Errors that `Files` raises by itself, or has more to say about than the driver had. */
import * as Effect from "effect/Effect"
import { FileError, type Reason } from "../FileError.js"

/** The call that an error is about. */
export interface Subject {
  readonly operation: string
  readonly path: string
  readonly destination?: string | undefined
}

export const refuse = (subject: Subject, reason: Reason, detail: string): Effect.Effect<never, FileError> =>
  Effect.fail(new FileError({ ...subject, reason, detail }))

/** `cause` told about `subject`: a failure on a temporary name means nothing to the caller, who never gave that name. */
export const restate = (cause: FileError, subject: Subject, detail: string | undefined = cause.detail): FileError =>
  new FileError({ ...subject, reason: cause.reason, code: cause.code, detail, cause })

/** Runs plain code that gives its failure as a value. */
export const orFail = <A>(result: A | FileError): Effect.Effect<A, FileError> =>
  result instanceof FileError ? Effect.fail(result) : Effect.succeed(result)
