/**
 * The signature of every call, stated once. `R` is what a call needs: nothing as a method of the service, and `Files`
 * as a function of the module, which is where each is documented.
 */
import type { ReadOptions, ReadTextOptions } from "@pathkit/driver/contents/read"
import type { FollowOptions, OpenOptions, Owner, Stat, WatchOptions } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import type { DirInput, FileInput, PathInput, TextError } from "@pathkit/driver/paths/input"
import type * as Path from "@pathkit/path/Path"
import type * as Schemas from "@pathkit/seam/Schemas"
import type { LinesOptions } from "@pathkit/text/lines"
import type { Entry } from "@pathkit/walk/entry"
import type { Effect } from "effect/Effect"
import type { Scope } from "effect/Scope"
import type { Sink } from "effect/Sink"
import type { Stream } from "effect/Stream"
import type { Absolute, Real } from "./absolute.js"
import type { CopyOptions } from "./copy.js"
import type { OpenFile } from "./handle.js"
import type { HashOptions } from "./hash.js"
import type { JsonOptions, ReadJsonOptions } from "./json.js"
import type { DirectoryOptions } from "./makeDirectory.js"
import type { LockOptions } from "./lock.js"
import type { TimesOptions } from "./metadata.js"
import type { MirrorOptions, MirrorReport } from "./mirror.js"
import type { Change, ModifyOptions } from "./modify.js"
import type { Piece } from "./pieces.js"
import type { RemoveOptions } from "./remove.js"
import type { AsyncChange } from "./revise.js"
import type { RotateOptions } from "./rotatingSink.js"
import type { AppDirectories } from "./standardDirectories.js"
import type { StreamOptions } from "./stream.js"
import type { Affixes } from "./temporary.js"
import type { TransferOptions } from "./transfer.js"
import type { WatchEvent } from "./watch.js"
import type { WriteOptions, WriteTextOptions } from "./write.js"
import type { Contents, WriteAtomicOptions } from "./writeAtomic.js"

/** How a call on the path `P` can fail. */
type Failure<P> = FileError | TextError<P>

/** What the destination of `P` may be: of the same kind, or text. */
type Like<P> = P extends Path.Dir ? DirInput : P extends Path.File ? FileInput : PathInput

type Question<R> = <P extends PathInput>(path: P) => Effect<boolean, Failure<P>, R>

/** Where and under what name a temporary file or directory is made. */
export interface TemporaryOptions<P = DirInput> extends Affixes {
  /** It is made if it is missing. Default: `Files.systemTemporaryDirectory`. */
  readonly directory?: P | undefined
}

export interface Operations<R> {
  readonly readText: <P extends FileInput>(file: P, options?: ReadTextOptions) => Effect<string, Failure<P>, R>
  readonly readBytes: <P extends FileInput>(file: P, options?: ReadOptions) => Effect<Uint8Array, Failure<P>, R>
  readonly readJson: <P extends FileInput, A, I, R2>(
    file: P,
    schema: Schemas.Of<A, I, R2>,
    options?: ReadJsonOptions,
  ) => Effect<A, Failure<P>, R | R2>
  readonly stream: <P extends FileInput>(file: P, options?: StreamOptions) => Stream<Uint8Array, Failure<P>, R>
  readonly lines: <P extends FileInput>(file: P, options?: LinesOptions) => Stream<string, Failure<P>, R>
  readonly hash: <P extends FileInput>(file: P, options?: HashOptions) => Effect<string, Failure<P>, R>

  readonly writeText: <P extends FileInput>(
    file: P,
    text: string,
    options?: WriteTextOptions,
  ) => Effect<void, Failure<P>, R>
  readonly writeBytes: <P extends FileInput>(
    file: P,
    bytes: Uint8Array,
    options?: WriteOptions,
  ) => Effect<void, Failure<P>, R>
  readonly writeAtomic: <P extends FileInput, E = never, R2 = never>(
    file: P,
    contents: Contents<E, R2>,
    options?: WriteAtomicOptions,
  ) => Effect<void, Failure<P> | E, R | R2>
  readonly writeJson: <P extends FileInput, A, I, R2>(
    file: P,
    schema: Schemas.Of<A, I, R2>,
    value: NoInfer<A>,
    options?: WriteAtomicOptions & JsonOptions,
  ) => Effect<void, Failure<P>, R | R2>
  readonly modify: <P extends FileInput, E = never, R2 = never>(
    file: P,
    change: Change<string, E, R2> | AsyncChange<string>,
    options?: ModifyOptions<string>,
  ) => Effect<string, Failure<P> | E, R | R2>
  readonly modifyJson: <P extends FileInput, A, I, R2, E = never, R3 = never>(
    file: P,
    schema: Schemas.Of<A, I, R2>,
    change: Change<NoInfer<A>, E, R3> | AsyncChange<NoInfer<A>>,
    options?: ModifyOptions<NoInfer<A>> & JsonOptions & ReadJsonOptions,
  ) => Effect<A, Failure<P> | E, R | R2 | R3>
  readonly withLock: <P extends PathInput>(
    path: P,
    options?: LockOptions,
  ) => <A, E, R2>(effect: Effect<A, E, R2>) => Effect<A, Failure<P> | E, R | R2>
  readonly sink: <P extends FileInput>(file: P, options?: WriteOptions) => Sink<void, Piece, never, Failure<P>, R>
  readonly rotatingSink: <P extends FileInput>(
    name: (index: number) => P,
    options: RotateOptions,
  ) => Sink<ReadonlyArray<Path.AbsFile>, Piece, never, Failure<P>, R>
  readonly open: <P extends FileInput>(file: P, options?: OpenOptions) => Effect<OpenFile, Failure<P>, R | Scope>

  readonly list: <P extends DirInput>(dir: P) => Effect<ReadonlyArray<Entry>, Failure<P>, R>
  readonly makeDirectory: <P extends DirInput>(dir: P, options?: DirectoryOptions) => Effect<void, Failure<P>, R>
  readonly emptyDirectory: <P extends DirInput>(dir: P) => Effect<void, Failure<P>, R>
  readonly remove: <P extends PathInput>(path: P, options?: RemoveOptions) => Effect<void, Failure<P>, R>
  readonly rename: <P extends PathInput, Q extends Like<P>>(from: P, to: Q) => Effect<void, Failure<P | Q>, R>
  readonly copy: <P extends PathInput, Q extends Like<P>, E = never, R2 = never>(
    from: P,
    to: Q,
    options?: CopyOptions<E, R2>,
  ) => Effect<void, Failure<P | Q> | E, R | R2>
  readonly move: <P extends PathInput, Q extends Like<P>>(
    from: P,
    to: Q,
    options?: TransferOptions,
  ) => Effect<void, Failure<P | Q>, R>
  readonly mirror: <
    P extends DirInput,
    Q extends DirInput,
    E1 = never,
    R1 = never,
    E2 = never,
    R2 = never,
    E3 = never,
    R3 = never,
    E4 = never,
    R4 = never,
  >(
    from: P,
    to: Q,
    options?: MirrorOptions<E1, R1, E2, R2, E3, R3, E4, R4>,
  ) => Effect<MirrorReport, Failure<P | Q> | E1 | E2 | E3 | E4, R | R1 | R2 | R3 | R4>
  readonly totalSize: <P extends PathInput>(path: P) => Effect<number, Failure<P>, R>
  readonly watch: <P extends PathInput>(path: P, options?: WatchOptions) => Stream<WatchEvent, Failure<P>, R>

  readonly symlink: <P extends PathInput>(target: string, link: P) => Effect<void, Failure<P>, R>
  readonly hardLink: <P extends FileInput, Q extends FileInput>(existing: P, link: Q) => Effect<void, Failure<P | Q>, R>
  readonly readLink: <P extends PathInput>(link: P) => Effect<string, Failure<P>, R>
  readonly realPath: <P extends PathInput>(path: P) => Effect<Real<P>, Failure<P>, R>

  readonly stat: <P extends PathInput>(path: P) => Effect<Stat, Failure<P>, R>
  readonly lstat: <P extends PathInput>(path: P) => Effect<Stat, Failure<P>, R>
  readonly exists: Question<R>
  readonly isFile: Question<R>
  readonly isDirectory: Question<R>
  readonly isSymlink: Question<R>
  readonly isReadable: Question<R>
  readonly isWritable: Question<R>
  readonly isExecutable: Question<R>
  readonly hasSubdirectories: <P extends DirInput>(dir: P) => Effect<boolean, Failure<P>, R>
  readonly classify: <P extends PathInput>(path: P) => Effect<Path.Abs, Failure<P>, R>
  readonly size: <P extends FileInput>(file: P) => Effect<number, Failure<P>, R>
  readonly truncate: <P extends FileInput>(file: P, size: number) => Effect<void, Failure<P>, R>
  readonly setTimes: <P extends PathInput>(path: P, times: TimesOptions) => Effect<void, Failure<P>, R>
  readonly chmod: <P extends PathInput>(path: P, mode: number) => Effect<void, Failure<P>, R>
  readonly chown: <P extends PathInput>(path: P, owner: Owner & FollowOptions) => Effect<void, Failure<P>, R>
  readonly copyPermissions: <P extends PathInput, Q extends PathInput>(
    from: P,
    to: Q,
  ) => Effect<void, Failure<P | Q>, R>

  readonly cwd: Effect<Path.AbsDir, FileError, R>
  readonly withCwd: <P extends DirInput>(
    dir: P,
  ) => <A, E, R2>(effect: Effect<A, E, R2>) => Effect<A, Failure<P> | E, R | R2>
  readonly absolute: <P extends PathInput>(path: P) => Effect<Absolute<P>, Failure<P>, R>
  readonly homeDirectory: Effect<Path.AbsDir, FileError, R>
  readonly documentsDirectory: Effect<Path.AbsDir, FileError, R>
  readonly systemTemporaryDirectory: Effect<Path.AbsDir, FileError, R>
  readonly appDirectories: (name: string) => Effect<AppDirectories, FileError, R>
  readonly temporaryFile: <P extends DirInput = Path.AbsDir>(
    options?: TemporaryOptions<P>,
  ) => Effect<Path.AbsFile, Failure<P>, R | Scope>
  readonly temporaryDirectory: <P extends DirInput = Path.AbsDir>(
    options?: TemporaryOptions<P>,
  ) => Effect<Path.AbsDir, Failure<P>, R | Scope>
}
