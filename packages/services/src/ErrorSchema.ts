/**
 * Schemas of the errors, for `HttpApi` and RPC. They live apart so that using an error does not load `Schema`.
 *
 * Law: decoding an encoded error gives an instance of its class with the same fields and message, but for `cause`, which
 * stays behind.
 *
 * @example
 * const error = new PathError({ reason: "Empty", input: "" })
 * Schema.encodeSync(ErrorSchema.PathError)(error).message // '"" is not a path: it is empty. …'
 *
 * @module
 */
import { reasons as fileReasons } from "@pathkit/driver/errors/reasons"
import * as Files from "@pathkit/driver/FileError"
import { reasons as pathReasons } from "@pathkit/path/path/reasons"
import * as Paths from "@pathkit/path/PathError"
import * as Processes from "@pathkit/process/process/error"
import * as Schemas from "@pathkit/seam/Schemas"
import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"

/** A `PathError` as JSON. */
export interface EncodedPathError extends Paths.Fields {
  readonly _tag: "PathError"
  readonly message: string
}

/** A `FileError` as JSON. */
export interface EncodedFileError extends Omit<Files.Fields, "cause"> {
  readonly _tag: "FileError"
  readonly message: string
}

/** A `ProcessError` as JSON. */
export interface EncodedProcessError extends Omit<Processes.Fields, "cause"> {
  readonly _tag: "ProcessError"
  readonly message: string
}

const reasonOf = <Reason extends string>(reasons: Readonly<Record<Reason, unknown>>): Schemas.Of<Reason> =>
  Schemas.literals(Object.keys(reasons) as Array<Reason>)

/** The fields that are there: JSON has no `undefined`. */
const present = <A extends object>(fields: A): A =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as A

const pathError = (): Schemas.Of<Paths.PathError, EncodedPathError> =>
  Schemas.transform(
    Schema.Struct({
      _tag: Schema.Literal("PathError"),
      reason: reasonOf(pathReasons),
      message: Schema.String,
      input: Schema.String,
      segments: Schema.optional(Schema.Array(Schema.String)),
      expected: Schema.optional(Schema.String),
      detail: Schema.optional(Schema.String),
    }),
    Schema.instanceOf(Paths.PathError),
    {
      decode: ({ _tag, message: _, ...fields }) => Effect.succeed(new Paths.PathError(fields)),
      encode: ({ _tag, detail, expected, input, message, reason, segments }) =>
        Effect.succeed(present({ _tag, reason, message, input, segments, expected, detail })),
    },
  )

const fileError = (): Schemas.Of<Files.FileError, EncodedFileError> =>
  Schemas.transform(
    Schema.Struct({
      _tag: Schema.Literal("FileError"),
      reason: reasonOf(fileReasons),
      message: Schema.String,
      operation: Schema.String,
      path: Schema.String,
      destination: Schema.optional(Schema.String),
      code: Schema.optional(Schema.String),
      detail: Schema.optional(Schema.String),
    }),
    Schema.instanceOf(Files.FileError),
    {
      decode: ({ _tag, message: _, ...fields }) => Effect.succeed(new Files.FileError(fields)),
      encode: ({ _tag, code, destination, detail, message, operation, path, reason }) =>
        Effect.succeed(present({ _tag, reason, message, operation, path, destination, code, detail })),
    },
  )

const processError = (): Schemas.Of<Processes.ProcessError, EncodedProcessError> =>
  Schemas.transform(
    Schema.Struct({
      _tag: Schema.Literal("ProcessError"),
      reason: reasonOf<Processes.Reason>({
        NotFound: 0,
        PermissionDenied: 0,
        InvalidArgument: 0,
        Failed: 0,
        Killed: 0,
        TooLarge: 0,
        Unknown: 0,
      }),
      message: Schema.String,
      program: Schema.String,
      detail: Schema.String,
      code: Schema.optional(Schema.Number),
      signal: Schema.optional(Schema.String),
      stdout: Schema.optional(Schema.String),
      stderr: Schema.optional(Schema.String),
    }),
    Schema.instanceOf(Processes.ProcessError),
    {
      decode: ({ _tag, message: _, ...fields }) => Effect.succeed(new Processes.ProcessError(fields)),
      encode: ({ _tag, code, detail, message, program, reason, signal, stderr, stdout }) =>
        Effect.succeed(present({ _tag, reason, message, program, detail, code, signal, stdout, stderr })),
    },
  )

/** A `PathError`. It holds only what the caller sent, so it is safe to send back. */
export const PathError: Schemas.Of<Paths.PathError, EncodedPathError> = pathError()

/** A `FileError`. Its paths and its message show the server's own directories: send it only to those who may see them. */
export const FileError: Schemas.Of<Files.FileError, EncodedFileError> = fileError()

/** A `ProcessError`. It holds all that the program wrote: send it only to those who may see that. */
export const ProcessError: Schemas.Of<Processes.ProcessError, EncodedProcessError> = processError()
