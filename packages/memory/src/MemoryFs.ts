/**
 * A filesystem in memory that gives the results and errnos of Linux, with times from Effect's `Clock`.
 *
 * @module
 */
import { Driver } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { locate } from "@pathkit/driver/paths/locate"
import type * as Path from "@pathkit/path/Path"
import * as Fs from "@pathkit/services/Fs"
import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import { makeDriver, volumeOf } from "./driver.js"
import type { ReadOptions } from "./fixture/describe.js"
import type { Fixture } from "./fixture/nodes.js"
import { dump as dumpVolume } from "./volume/dump.js"
import type { Options } from "./volume/options.js"
import { attempt } from "./volume/refusal.js"
import { freeze, type Frozen, thaw } from "./volume/snapshot.js"
import type { Volume } from "./volume/volume.js"

export { directory, file, type Fixture, symlink } from "./fixture/nodes.js"
export type { Mount, Options } from "./volume/options.js"

/**
 * Every service, on a new filesystem that holds `fixture`. Each build of the layer starts afresh.
 *
 * Parents are implied, relative keys start at `cwd`, and the user owns all of it. A fixture that contradicts itself, or
 * an option that makes no sense, is a bug in the test: the layer dies with a `FileError` that names it. So its type is
 * that of `NodeFs.layer`. `Fixture.write` fails in the usual way, for a fixture that comes from outside.
 *
 * @example
 * const layer = MemoryFs.layer({ "/app": { "a.txt": "text", link: MemoryFs.symlink("a.txt") } }, { cwd: "/app" })
 * Effect.runPromise(Effect.provide(Files.readText("link"), layer)) // "text"
 */
export const layer = (fixture?: Fixture, options?: Options): Layer.Layer<Fs.Services> =>
  Fs.layer(Effect.orDie(makeDriver(fixture, options)))

const onVolume = <A>(
  operation: string,
  path: string,
  use: (volume: Volume) => A,
): Effect.Effect<A, FileError, Driver> =>
  Effect.flatMap(Driver, (driver) => {
    const volume = volumeOf(driver)
    if (volume) return attempt(operation, path, () => use(volume))
    const detail = `MemoryFs.${operation} needs MemoryFs.layer; Fixture.read and Fixture.write work on any back end`
    return Effect.fail(new FileError({ reason: "Unsupported", operation, path, detail }))
  })

/**
 * What the filesystem holds, or holds under `root`, as a flat fixture with sorted, absolute keys. A file is text where it
 * is UTF-8 without a NUL or a like control character, and bytes otherwise. A directory appears if it is empty. A mode
 * appears if it is not the default. Hard links appear as separate files.
 *
 * It looks past permissions and wrappers, at the memory beneath them. On another back end it fails with `Unsupported`.
 *
 * Law: the dump of a layer that a dump has seeded is that dump.
 *
 * @example
 * const program = Effect.flatMap(Files.writeText("/app/b.txt", "new"), () => MemoryFs.dump("/app"))
 * Effect.runPromise(Effect.provide(program, MemoryFs.layer({ "/app/a.txt": "old" })))
 * // { "/app/a.txt": "old", "/app/b.txt": "new" }
 */
export const dump = <Root extends Fs.PathInput = Path.AbsDir>(
  root?: Root,
  options?: ReadOptions,
): Effect.Effect<Fixture, FileError | Fs.TextError<Root>, Driver> =>
  root === undefined
    ? onVolume("dump", "/", (volume) => dumpVolume(volume, undefined, options))
    : Effect.flatMap(
        Effect.flatMap(Driver, (driver) => locate(driver, "dump", root)),
        (located) => onVolume("dump", located, (volume) => dumpVolume(volume, located, options)),
      )

const frozen: unique symbol = Symbol.for("effect-pathkit/MemoryFs/snapshot")

/** The state of a filesystem at one moment. It can be restored any number of times, also into another layer. */
export interface Snapshot {
  readonly [frozen]: unknown
}

/**
 * The whole state, with hard links, holes, times and mounts. It costs a small record for each name and each 4 KiB page:
 * contents are shared, not copied.
 *
 * @example
 * const program = Effect.gen(function* () {
 *   const before = yield* MemoryFs.snapshot
 *   yield* Files.remove("/a.txt")
 *   yield* MemoryFs.restore(before)
 *   return yield* Files.readText("/a.txt") // "text"
 * })
 * Effect.runPromise(Effect.provide(program, MemoryFs.layer({ "/a.txt": "text" })))
 */
export const snapshot: Effect.Effect<Snapshot, FileError, Driver> = onVolume("snapshot", "/", (volume) => ({
  [frozen]: freeze(volume),
}))

/**
 * Puts the filesystem back as it was at `snapshot`, which must have been taken under the same rules. A handle that is
 * open keeps its old file, as if that had been removed. Watchers see no event.
 */
export const restore = (snapshot: Snapshot): Effect.Effect<void, FileError, Driver> =>
  onVolume("restore", "/", (volume) => thaw(volume, snapshot[frozen] as Frozen))
