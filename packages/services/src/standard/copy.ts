/**
 * Copying as Node does it. It cannot be `Files.copy` with other options, for programs rely on where the two differ: this
 * skips what is there, writes a file in place, makes links absolute, goes in order, keeps what it has made after a
 * failure, and has Node's own error codes.
 */
import type { Driver, Stat } from "@pathkit/driver/Driver"
import { recover, unless } from "@pathkit/driver/errors/recover"
import { FileError } from "@pathkit/driver/FileError"
import { withAnyOpened } from "@pathkit/driver/handles/scoped"
import { childOf, parentOf, rootOf } from "@pathkit/driver/paths/locate"
import { makeDirectories } from "@pathkit/driver/paths/makeDirectories"
import { encloses, holds, realPathToBe } from "@pathkit/driver/paths/realPath"
import { identityOf, isSameFile } from "@pathkit/driver/port/identity"
import { largestChunk, pump } from "@pathkit/files/files/copy/pump"
import { isOneFile } from "@pathkit/files/files/transfer"
import * as Platform from "@pathkit/seam/Platform"
import * as Effect from "effect/Effect"
import { withoutSlash } from "./arguments.js"
import { refuse } from "./errors.js"
import { folded } from "./text.js"

type Done = Effect.Effect<void, FileError>

const chunkSize = 256 * 1024

const ifSupported = (change: Done): Done => Effect.asVoid(unless(["Unsupported"], change))

const copyInPlace = (driver: Driver, from: string, to: string, stat: Stat): Done =>
  withAnyOpened(driver, from, undefined, (source) =>
    withAnyOpened(driver, to, { write: true, create: true, mode: stat.mode }, (target) =>
      Effect.gen(function* () {
        const old = yield* driver.stat(target)
        if (isSameFile(old, stat)) return
        const isFile = old.type === "File"
        // Where the two may be one file, it is cut only once its bytes have been read.
        const isEmptied = isFile && identityOf(old) !== undefined
        if (isFile) yield* ifSupported(driver.chmod(target, stat.mode))
        if (isEmptied) yield* driver.truncate(target, 0)
        const size = yield* pump(driver, source, target, { chunkSize, holes: isEmptied && stat.size > largestChunk })
        if (isFile && !isEmptied) yield* driver.truncate(target, size)
      }),
    ),
  )

export const copyFile = (driver: Driver, from: string, to: string): Done =>
  Effect.flatMap(driver.stat(from), (source) => {
    if (source.type === "Directory") {
      return Effect.fail(FileError.fromCode("EISDIR", { operation: "copy", path: from, destination: to }))
    }
    const inPlace = copyInPlace(driver, from, to, source)
    return driver.copyFile && source.type === "File"
      ? recover(driver.copyFile(from, to), ["AlreadyExists", "CrossDevice", "Unsupported"], () => inPlace)
      : inPlace
  })

const isInside = (driver: Driver, directory: string, path: string): Effect.Effect<boolean, FileError> =>
  holds(folded(driver.rules, directory), folded(driver.rules, path))
    ? Effect.succeed(true)
    : Effect.flatMap(Effect.all([driver.realPath(directory), realPathToBe(driver, withoutSlash(path))]), (reals) =>
        encloses(driver, ...reals),
      )

export interface CopyOptions {
  readonly overwrite?: boolean | undefined
  readonly preserveTimestamps?: boolean | undefined
}

export const copy = (driver: Driver, source: string, destination: string, options?: CopyOptions): Done => {
  const copyLink = (from: string, to: string, old: Stat | undefined): Done =>
    Effect.gen(function* () {
      const written = yield* driver.readLink(from)
      const asWritten = Platform.habits.copiesLinksAsWritten || rootOf(written) !== ""
      if (old?.type === "SymbolicLink") yield* driver.unlink(to)
      yield* driver.symlink(asWritten ? written : folded(driver.rules, childOf(parentOf(from), written)), to)
    })

  const copyRegular = (from: string, to: string, old: Stat | undefined): Done =>
    Effect.gen(function* () {
      if (old && !options?.overwrite) return
      const mayBeSource = old?.type === "File" && identityOf(old) === undefined
      if (old && !mayBeSource) yield* driver.unlink(to)
      yield* copyFile(driver, from, to)
      if (options?.preserveTimestamps) yield* ifSupported(driver.utimes(to, yield* driver.stat(from)))
    })

  const copyEntry = (from: string, to: string): Done =>
    Effect.gen(function* () {
      const because = (code: `ERR_FS_CP_${string}`, detail: string) =>
        refuse(code, { operation: "copy", path: from, destination: to, detail })
      const stat = yield* driver.lstat(from)
      const { mode, type } = stat
      const old = yield* unless(["NotFound"], driver.lstat(to))
      const isOne =
        old && (type === "SymbolicLink" ? isSameFile(old, stat) : yield* isOneFile(driver, [from, stat], [to, old]))
      if (isOne) return yield* because("ERR_FS_CP_EINVAL", "the two are one file")
      if (old && (old.type === "Directory") !== (type === "Directory")) {
        const code = type === "Directory" ? "ERR_FS_CP_DIR_TO_NON_DIR" : "ERR_FS_CP_NON_DIR_TO_DIR"
        return yield* because(code, "one of the two is a directory and the other is not")
      }
      if (from === source) {
        if (type === "Directory" && (yield* isInside(driver, from, to))) {
          return yield* because("ERR_FS_CP_EINVAL", "the destination is inside the source")
        }
        if (!old) yield* makeDirectories(driver, parentOf(withoutSlash(to)))
      }

      if (type === "SymbolicLink") return yield* copyLink(from, to, old)
      if (type === "FIFO" || type === "Socket") return yield* because("ERR_FS_CP_UNKNOWN", `a ${type} cannot be copied`)
      if (type !== "Directory") return yield* copyRegular(from, to, old)
      if (!old) yield* driver.makeDirectory(to)
      for (const { name } of yield* driver.list(from)) yield* copyEntry(childOf(from, name), childOf(to, name))
      if (!old) yield* ifSupported(driver.chmod(to, mode))
    })

  return copyEntry(source, destination)
}
