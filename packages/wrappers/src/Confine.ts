/**
 * Keeps a program inside one directory.
 *
 * @module
 */
import { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Fs from "@pathkit/services/Fs"
import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import { confine } from "./confine/confine.js"

/** What a confined program may do inside its root. */
export interface Options {
  /** Refuse every change with `ReadOnly`. Default: `false`. */
  readonly readOnly?: boolean | undefined
}

/**
 * Every service, on the filesystem below, but with nothing outside `root` read, written, listed or shown to exist: not
 * by `..`, an absolute path or a link. What resolves outside fails with `Escape`, whatever is there.
 *
 * Paths keep their spelling. `root` is the working directory and holds the temporary files, and cannot itself be removed
 * or renamed. The layer fails if `root` is not a directory.
 *
 * Confined fibers cannot race each other out. Another process, or unconfined code, that swaps a directory for a link
 * at the right moment can, as Node has no `openat`. Child processes are not confined.
 *
 * @example
 * const download = (name: string) => Files.readText(name).pipe(Effect.provide(Confine.layer("/srv/public")))
 *
 * Effect.flip(download("../secret.txt")).pipe(
 *   Effect.provide(MemoryFs.layer({ "/srv/public/a.txt": "a", "/srv/secret.txt": "key" })),
 * ) // a FileError whose reason is "Escape"
 */
export const layer = <Root extends Fs.DirInput>(
  root: Root,
  options?: Options,
): Layer.Layer<Fs.Services, FileError | Fs.TextError<Root>, Driver> =>
  Fs.layer(Effect.flatMap(Driver, (driver) => confine(driver, root, Boolean(options?.readOnly))))
