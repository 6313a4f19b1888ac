/** Where a system or a runtime answers a call otherwise than Node on Linux, which is what a `Driver` promises. */
import type { Driver, FileType } from "@pathkit/driver/Driver"
import { type Code, FileError } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"
import type { Site } from "../calls/call.js"

export type Call<A> = Effect.Effect<A, FileError>

export const typeAt = (driver: Driver, path: string): Effect.Effect<FileType | undefined> =>
  Effect.match(driver.lstat(path), { onFailure: () => undefined, onSuccess: (stat) => stat.type })

export const isType = (driver: Driver, path: string, wanted: FileType): Effect.Effect<boolean> =>
  Effect.map(typeAt(driver, path), (type) => type === wanted)

export const isTaken = (driver: Driver, path: string): Effect.Effect<boolean> =>
  Effect.map(typeAt(driver, path), (type) => type !== undefined)

const recoded = (code: Code, { cause, destination, operation, path }: FileError): FileError =>
  FileError.fromCode(code, { cause, destination, operation, path })

/** Where `call` fails with one of `given` and `holds` says so, it fails with `meant`. */
export const recode = <A>(
  call: Call<A>,
  given: ReadonlyArray<string>,
  meant: Code,
  holds: Effect.Effect<boolean>,
): Call<A> =>
  Effect.catchIf(
    call,
    (error) => given.includes(error.code ?? ""),
    (error) => Effect.flatMap(holds, (yes) => Effect.fail(yes ? recoded(meant, error) : error)),
  )

/** `call`, unless `holds` says that Linux would refuse it with `code`. For what the system would not refuse at all. */
export const refusing = <A>(code: Code, site: Site, holds: Effect.Effect<boolean>, call: Call<A>): Call<A> =>
  Effect.flatMap(holds, (yes) => (yes ? Effect.fail(FileError.fromCode(code, site)) : call))

/** `listMany` by a corrected `list`. */
export const listEach =
  (list: Driver["list"]): Driver["listMany"] =>
  (paths) =>
    Effect.forEach(paths, (path) => Effect.catchAll(list(path), Effect.succeed), { concurrency: "unbounded" })

/** What both systems need. */
export const common = (driver: Driver): Driver => ({
  ...driver,
  unlink: (path) => recode(driver.unlink(path), ["EPERM"], "EISDIR", isType(driver, path, "Directory")),
  makeDirectory: (path, mode) =>
    recode(driver.makeDirectory(path, mode), ["EISDIR", "EPERM"], "EEXIST", isTaken(driver, path)),
})
