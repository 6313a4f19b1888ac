/**
 * Our services on any standard `FileSystem`: Node's, Bun's, or one of your own.
 *
 * @module
 */
import * as FileSystem from "@effect/platform/FileSystem"
import { rulesSetting } from "@pathkit/path/path/rules"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Fs from "./Fs.js"
import { makeDriver } from "./platformFs/driver.js"

/**
 * Every service, on the standard `FileSystem` below and under the path rules in force where the layer is built.
 *
 * A standard `FileSystem` cannot spell a name that is not UTF-8, set the owner or the times of a link itself, or change
 * the attributes of an open file that has moved: each is `Unsupported`. In Effect 3 it has no `lstat` either, so a link
 * is known by `readLink`, and shows the owner and the times of its directory. `NodeFs.layer` lacks none of this, and is
 * faster.
 *
 * @example
 * // Any layer of a standard FileSystem will do, such as NodeFileSystem.layer.
 * const standard = MemoryFs.layer({ "/notes/a.txt": "hello" })
 *
 * Files.readText("/notes/a.txt").pipe(Effect.provide(PlatformFs.layer), Effect.provide(standard))
 */
export const layer: Layer.Layer<Fs.Services, never, FileSystem.FileSystem> = Layer.fresh(
  // Shared, it would stay on the first FileSystem that it met, and go past every wrapper above that.
  Fs.layer(
    Effect.flatMap(FileSystem.FileSystem, (fs) => Effect.map(rulesSetting.get, (rules) => makeDriver(fs, rules))),
  ),
)
