import { type Code, FileError, type Fields } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"

/**
 * How the inode table says no. It is thrown before anything has changed, and the driver turns it into a `FileError`.
 * It is no `Error`, since a stack trace would cost more than the call.
 */
export class Refusal {
  constructor(
    readonly code: Code,
    readonly more?: Partial<Pick<Fields, "reason" | "detail">>,
  ) {}

  toError(operation: string, path: string, destination?: string): FileError {
    const fields = { operation, path, ...(destination === undefined ? {} : { destination }), ...this.more }
    const reason = this.more?.reason
    return reason ? new FileError({ ...fields, reason, code: this.code }) : FileError.fromCode(this.code, fields)
  }
}

export const errorOf = (thrown: unknown, operation: string, path: string, destination?: string): FileError => {
  if (thrown instanceof Refusal) return thrown.toError(operation, path, destination)
  if (thrown instanceof FileError) return thrown
  // What the runtime throws when it cannot allocate an array.
  if (thrown instanceof RangeError) return FileError.fromCode("ENOMEM", { operation, path, cause: thrown })
  throw thrown
}

/** Runs `body` now, and gives its result or its refusal as an effect. */
export const attempt = <A>(
  operation: string,
  path: string,
  body: () => A,
  destination?: string,
): Effect.Effect<A, FileError> => {
  try {
    return Effect.succeed(body())
  } catch (thrown) {
    return Effect.fail(errorOf(thrown, operation, path, destination))
  }
}

export const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0

export const isMode = (value: unknown): value is number => isCount(value) && value <= 0o7777

export const isId = (value: unknown): value is number => isCount(value) && value < 0xffff_ffff

export const isTime = (value: unknown): value is Date => value instanceof Date && !Number.isNaN(value.getTime())

export const requireCount = (name: string, value: number): void => {
  if (!isCount(value)) throw new Refusal("EINVAL", { detail: `${name} must be a whole number from 0, not ${value}` })
}
