/** What `copy` and `move` both refuse, before they change anything. */
import type { Driver, Stat } from "@pathkit/driver/Driver"
import { ifPresent, unless } from "@pathkit/driver/errors/recover"
import { refuse, restate } from "@pathkit/driver/errors/refusal"
import { FileError } from "@pathkit/driver/FileError"
import { nameOf, parentOf } from "@pathkit/driver/paths/locate"
import type { ParentsOptions } from "@pathkit/driver/paths/makeDirectories"
import { encloses, realEntry } from "@pathkit/driver/paths/realPath"
import { identityOf, isSameFile } from "@pathkit/driver/port/identity"
import * as Effect from "effect/Effect"
import { endsInSeparator, passesAsDirectory } from "./guards.js"

/** What `copy` and `move` do about their destination. */
export interface TransferOptions extends ParentsOptions {
  /** Replace files and merge directories. Default: `false`, and a destination that is there is `AlreadyExists`. */
  readonly overwrite?: boolean | undefined
}

/** One thing to copy or move. It is also the subject of the errors. */
export interface Transfer {
  readonly operation: "copy" | "move" | "rename" | "mirror"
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
  Effect.mapError(step, (error) => {
    // The ways out below are options that a mirror does not have.
    if (transfer.operation === "mirror") return restate(error, transfer)
    return error.reason === "AlreadyExists"
      ? taken(transfer)
      : restate(error, transfer, error.detail ?? whatIsMissing(error))
  })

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
    if (isSameFile(source, existing) || (yield* encloses(driver, from, to))) {
      return yield* refuse(transfer, "InvalidArgument", "the destination is the source, or lies inside it")
    }
    if (overwrite && (yield* encloses(driver, to, from))) {
      return yield* refuse(
        transfer,
        "InvalidArgument",
        "the source lies inside the destination, which it would overwrite",
      )
    }
    return source
  })

/** Whether two paths lead to one file. Where identities are unknown, their real paths decide. */
export const isOneFile = (
  driver: Driver,
  [one, stat]: readonly [string, Stat],
  [other, otherStat]: readonly [string, Stat],
): Effect.Effect<boolean, FileError> =>
  identityOf(stat) === undefined && stat.type === otherStat.type
    ? Effect.zipWith(driver.realPath(one), driver.realPath(other), (left, right) => left === right)
    : Effect.succeed(isSameFile(stat, otherStat))

/**
 * Whether both ends are one name in one directory, rather than two hard links. The listing decides, since a volume may
 * ignore case whatever the rules of its system are.
 */
export const isOneEntry = (driver: Driver, { destination, path }: Transfer): Effect.Effect<boolean, FileError> =>
  Effect.gen(function* () {
    const identity = (at: string): Effect.Effect<string | undefined, FileError> =>
      Effect.map(ifPresent(driver.lstat(at)), (stat) => stat?.identity)
    const there = yield* identity(destination)
    if (there === undefined || there !== (yield* identity(path))) return false
    const [here, beside] = [parentOf(path), parentOf(destination)]
    if (!(yield* isOneFile(driver, [here, yield* driver.stat(here)], [beside, yield* driver.stat(beside)])))
      return false
    if (nameOf(path) === nameOf(destination)) return true
    const names = (yield* driver.list(parentOf(path))).map(({ name }) => name)
    return !(names.includes(nameOf(path)) && names.includes(nameOf(destination)))
  })

/** Both ends as the caller gave them. */
export interface Written {
  readonly from: string
  readonly to: string
}

/** Refuses a file if either end is spelled as a directory. It would take the name that was meant for its directory. */
export const checkSpelling = (
  driver: Driver,
  transfer: Transfer,
  source: Stat,
  written: Written,
): Effect.Effect<void, FileError> =>
  Effect.gen(function* () {
    const [from, to] = [endsInSeparator(driver, written.from), endsInSeparator(driver, written.to)]
    // A link takes a directory's name only if it was given by one.
    if (from ? yield* passesAsDirectory(driver, transfer.path, source) : !to || source.type === "Directory") return
    const detail = from
      ? 'the source ends in "/", but is no directory'
      : 'the destination ends in "/", but the source is no directory; give the new path itself, not a directory to put it in'
    yield* Effect.fail(FileError.fromCode("ENOTDIR", { ...transfer, detail }))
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
      if (target && (yield* isOneFile(driver, [transfer.path, target], [transfer.destination, existing]))) {
        yield* refuse(
          transfer,
          "InvalidArgument",
          "the source is a link to the destination, whose contents would be lost",
        )
      }
    }
  })
