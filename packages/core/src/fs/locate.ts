/** From what a caller gives a service to what a driver takes. */
import type * as Path from "@pathkit/path/Path"
import type { PathError } from "@pathkit/path/PathError"
import * as Service from "@pathkit/seam/Service"
import type * as Effect from "effect/Effect"
import type { Driver } from "../Driver.js"
import type { FileError } from "../FileError.js"
import type { TextError } from "./input.js"

/** What `Files.withCwd` has set for the running effect. */
export const cwdSetting: Service.Setting<Path.AbsDir | undefined> = Service.setting(
  "effect-pathkit/cwd",
  () => undefined,
)

/** Where relative paths start for the running effect. */
export declare const workingDirectory: (driver: Driver) => Effect.Effect<Path.AbsDir, FileError>

/**
 * Absolute text for the driver, with no empty or `.` name and no final `/` but at a root. It keeps `..` for the system
 * to resolve, and a final `/.`, which makes the system follow a link.
 * With `kind: "File"`, text that can only be a directory is a `PathError`. `operation` is for the `FileError`.
 */
export declare const locate: <Input extends string>(
  driver: Driver,
  operation: string,
  input: Input,
  kind?: "File",
) => Effect.Effect<string, FileError | TextError<Input>>

/** Located text without `..` or `.`, fit to become a typed path. Only the part up to the last `..` is asked of the disk. */
export declare const settle: (driver: Driver, located: string) => Effect.Effect<string, FileError>

/** Settled text, or a result of `realPath`, as a typed path. */
export declare const asFile: (settled: string) => Path.AbsFile
export declare const asDir: (settled: string) => Path.AbsDir

/** Whether located text is `/`, `C:/` or `//host/share/`. */
export declare const isRoot: (located: string) => boolean
/** The located text of the directory that holds `located`; a root's is itself. */
export declare const parentOf: (located: string) => string
/** The last name of located text; empty at a root. */
export declare const nameOf: (located: string) => string
/** The located text of `name` in the directory `located`. */
export declare const childOf: (located: string, name: string) => string
export type { PathError }
