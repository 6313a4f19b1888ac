/** What `copy` and `move` both refuse, before they change anything. */
import type { Driver, Stat } from "@pathkit/driver/Driver"
import { unless } from "@pathkit/driver/errors/recover"
import { refuse, restate } from "@pathkit/driver/errors/refusal"
import { FileError } from "@pathkit/driver/FileError"
import type { ParentsOptions } from "@pathkit/driver/paths/makeDirectories"
import { holds, realEntry } from "@pathkit/driver/paths/realPath"
import * as Effect from "effect/Effect"

/** What `copy` and `move` do about their destination. */
export interface TransferOptions extends ParentsOptions {
  /** Replace files and merge directories. Default: `false`, and a destination that is there is `AlreadyExists`. */
  readonly overwrite?: boolean | undefined
}

/** One thing to copy or move. It is also the subject of the errors. */
export interface Transfer {
  readonly operation: "copy" | "move"
  readonly path: string
  readonly destination: string
}

export const taken = (transfer: Transfer): FileError =>
  FileError.fromCode("EEXIST", { ...transfer, detail: "the destination is there already; set overwrite to replace it" })

/** A call with two paths does not say which of them it missed. */
const whatIsMissing = ({ operation, reason }: FileError): string | undefined => {
  if (reason !== "NotFound") return undefined
  return ["lstat", "list", "readLink"].includes(operation)
    ? "there is no such source"
    : "the destination's directory is missing (set parents to make it), or the source has gone"
}

/** Tells the failure of `step` as one of `transfer`, whatever temporary name it happened on. */
export const onBehalfOf = <A>(transfer: Transfer, step: Effect.Effect<A, FileError>): Effect.Effect<A, FileError> =>
  Effect.mapError(step, (error) =>
    error.reason === "AlreadyExists" ? taken(transfer) : restate(error, transfer, error.detail ?? whatIsMissing(error)),
  )

/** Gives what is at the source, unless one end of the transfer lies inside the other, by whatever links. */
export const inspect = (
  driver: Driver,
  transfer: Transfer,
  overwrite: boolean | undefined,
): Effect.Effect<Stat, FileError> =>
  Effect.gen(function* () {
    const source = yield* onBehalfOf(transfer, driver.lstat(transfer.path))
    const existing = yield* onBehalfOf(transfer, unless(["NotFound"], driver.lstat(transfer.destination)))
    if (source.type !== "Directory" && existing?.type !== "Directory") return source
    const real = (path: string, stat: Stat | undefined): Effect.Effect<string, FileError> =>
      onBehalfOf(transfer, stat?.type === "Directory" ? driver.realPath(path) : realEntry(driver, path))
    const [from, to] = [yield* real(transfer.path, source), yield* real(transfer.destination, existing)]
    if (holds(from, to) || source.identity === existing?.identity) {
      return yield* refuse(transfer, "InvalidArgument", "the destination is the source, or lies inside it")
    }
    if (overwrite && holds(to, from)) {
      return yield* refuse(
        transfer,
        "InvalidArgument",
        "the source lies inside the destination, which it would overwrite",
      )
    }
    return source
  })

/** Succeeds if `source` may take the place of `existing`, or merge with it. */
export const checkReplaceable = (
  driver: Driver,
  transfer: Transfer,
  source: Stat,
  existing: Stat,
): Effect.Effect<void, FileError> =>
  Effect.gen(function* () {
    const mismatch = (code: string, detail: string): Effect.Effect<never, FileError> =>
      Effect.fail(FileError.fromCode(code, { ...transfer, detail }))
    if (source.type === "Directory") {
      if (existing.type !== "Directory")
        yield* mismatch("ENOTDIR", "a directory cannot replace a file or a link; remove that first")
    } else if (existing.type === "Directory") {
      yield* mismatch(
        "EISDIR",
        "a file cannot replace a directory; give the new path itself, not a directory to put it in",
      )
    } else if (existing.type !== "File" && existing.type !== "SymbolicLink") {
      yield* refuse(
        transfer,
        "InvalidArgument",
        `the destination is a ${existing.type}, which would be destroyed; remove it first`,
      )
    } else if (source.type === "SymbolicLink") {
      const target = yield* unless(
        ["NotFound", "NotADirectory", "Loop", "PermissionDenied", "Escape"],
        driver.stat(transfer.path),
      )
      if (target?.identity === existing.identity) {
        yield* refuse(
          transfer,
          "InvalidArgument",
          "the source is a link to the destination, whose contents would be lost",
        )
      }
    }
  })
