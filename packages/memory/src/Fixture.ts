/**
 * Trees of files as plain data: written to and read from any back end, and stored as JSON.
 *
 * @module
 */
import { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { locate } from "@pathkit/driver/paths/locate"
import type * as Schemas from "@pathkit/seam/Schemas"
import type * as Fs from "@pathkit/services/Fs"
import * as Effect from "effect/Effect"
import type { ReadOptions } from "./fixture/describe.js"
import { type Json, makeSchema } from "./fixture/json.js"
import type { Fixture } from "./fixture/nodes.js"
import { read as readFixture } from "./fixture/read.js"
import { write as writeFixture } from "./fixture/write.js"

export type { ReadOptions } from "./fixture/describe.js"
export type { Json, JsonEntry } from "./fixture/json.js"
export type { Attributes, Directory, File, Fixture, Node, Symlink } from "./fixture/nodes.js"
export { directory, file, symlink } from "./fixture/nodes.js"

/**
 * Writes `fixture` under `root`, which is made if it is missing. An absolute key starts at `root` too.
 *
 * The fixture is checked before anything is written. Directories merge with those that are there, and a file or a link
 * replaces one of its name. No link below `root` is followed, so nothing is written outside it.
 *
 * @example
 * const program = Fixture.write("/app", { "src/main.ts": "", "run.sh": Fixture.file("", { mode: 0o755 }) })
 * Effect.runPromise(Effect.provide(program, MemoryFs.layer()))
 */
export const write = <Root extends Fs.DirInput>(
  root: Root,
  fixture: Fixture,
): Effect.Effect<void, FileError | Fs.TextError<Root>, Driver> =>
  Effect.flatMap(Driver, (driver) =>
    Effect.flatMap(locate(driver, "write", root), (located) => writeFixture(driver, located, fixture)),
  )

/**
 * What the directory `root` holds, in the form of `MemoryFs.dump`, but with keys relative to `root`. Links are kept as
 * links. What cannot be read is an error, and so is a pipe, a socket or a device.
 *
 * Law: after `write(root, fixture)` into a new directory, `read(root)` is `fixture`, if that came from `read`.
 *
 * @example
 * Effect.runPromise(Effect.provide(Fixture.read("/app"), MemoryFs.layer({ "/app/src/main.ts": "" })))
 * // { "src/main.ts": "" }
 */
export const read = <Root extends Fs.DirInput>(
  root: Root,
  options?: ReadOptions,
): Effect.Effect<Fixture, FileError | Fs.TextError<Root>, Driver> =>
  Effect.flatMap(Driver, (driver) =>
    Effect.flatMap(locate(driver, "read", root), (located) => readFixture(driver, located, options)),
  )

/**
 * A fixture as JSON with a version. Either way, one that contradicts itself is refused.
 *
 * Law: decoding what was encoded gives a flat fixture of the same tree.
 *
 * @example
 * Schema.encodeSync(Fixture.Schema)({ "a.txt": "text" })
 * // { version: 1, entries: [{ path: "a.txt", type: "File", text: "text" }] }
 */
export const Schema: Schemas.Of<Fixture, Json> = makeSchema()
