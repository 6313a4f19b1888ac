/** Errors that a service raises by itself, or has more to say about than the driver had. */
import { TextFault } from "@pathkit/text/fault"
import * as Effect from "effect/Effect"
import { FileError, type Reason } from "../FileError.js"

/** The call that an error is about. */
export interface Subject {
  readonly operation: string
  readonly path: string
  readonly destination?: string | undefined
  /** What to keep as the cause, in place of the error that is restated. */
  readonly cause?: unknown
}

export const refuse = (subject: Subject, reason: Reason, detail: string): Effect.Effect<never, FileError> =>
  Effect.fail(new FileError({ ...subject, reason, detail }))

/** `cause` told about `subject`: a failure on a temporary name means nothing to the caller, who never gave that name. */
export const restate = (cause: FileError, subject: Subject, detail: string | undefined = cause.detail): FileError =>
  new FileError({ cause, ...subject, reason: cause.reason, code: cause.code, detail })

/** The result of decoding or encoding the text of the file `path`, with its fault as that file's error. */
export const orFail = <A>(operation: string, path: string, result: A | TextFault): Effect.Effect<A, FileError> =>
  result instanceof TextFault ? refuse({ operation, path }, result.reason, result.detail) : Effect.succeed(result)
