import type * as Path from "@pathkit/path/Path"
import type * as Effect from "effect/Effect"
import type { Stat } from "../Driver.js"
import type { FileError } from "../FileError.js"
import type { DirInput, FileInput, PathInput, TextError } from "../fs/input.js"
import type { Entry } from "../walker/entry.js"
import type { RemoveOptions } from "./remove.js"

type Call<A, P, R> = Effect.Effect<A, FileError | TextError<P>, R>

export interface Operations<R> {
  readText: <P extends FileInput>(file: P) => Call<string, P, R>
  readBytes: <P extends FileInput>(file: P) => Call<Uint8Array, P, R>
  writeText: <P extends FileInput>(file: P, text: string) => Call<void, P, R>
  writeBytes: <P extends FileInput>(file: P, bytes: Uint8Array) => Call<void, P, R>
  exists: <P extends PathInput>(path: P) => Call<boolean, P, R>
  stat: <P extends PathInput>(path: P) => Call<Stat, P, R>
  lstat: <P extends PathInput>(path: P) => Call<Stat, P, R>
  list: <P extends DirInput>(dir: P) => Call<ReadonlyArray<Entry>, P, R>
  makeDirectory: <P extends DirInput>(dir: P) => Call<void, P, R>
  remove: <P extends PathInput>(path: P, options?: RemoveOptions) => Call<void, P, R>
  rename: <P extends PathInput, Q extends PathInput>(from: P, to: Q) => Call<void, P | Q, R>
  symlink: <P extends PathInput>(target: string, link: P) => Call<void, P, R>
  readLink: <P extends PathInput>(link: P) => Call<string, P, R>
  realPath: <P extends PathInput>(path: P) => Call<Path.Abs, P, R>
  withCwd: <P extends DirInput>(
    dir: P,
  ) => <A, E, R2>(effect: Effect.Effect<A, E, R2>) => Effect.Effect<A, E | FileError | TextError<P>, R | R2>
}
