/** The signatures of the `Walker` service. `Needs` is nothing for its methods, and the service for the module's functions. */
import type { FileError } from "@pathkit/driver/FileError"
import type { PathInput, TextError } from "@pathkit/driver/paths/input"
import type * as Path from "@pathkit/path/Path"
import type { PathError } from "@pathkit/path/PathError"
import type * as Effect from "effect/Effect"
import type * as Option from "effect/Option"
import type * as Stream from "effect/Stream"
import type { Entry, StatEntry } from "../entry.js"
import type { ErrorOf, RequirementsOf } from "../Filter.js"
import type { Tree } from "../Tree.js"
import type { Change } from "../watch/changes.js"
import type { WatchOptions } from "../watch/options.js"
import type { FindUpOptions } from "./findUp.js"
import type { GlobOptions, Options, StatOptions } from "./options.js"
import type { WhichOptions } from "./which.js"

/** One of the roots of `walkAll`: a path, or a path with options of its own. */
export type Source = PathInput | (Options<unknown, unknown> & { readonly root: PathInput })

type Field<S, Key extends string> = S extends { readonly [K in Key]?: infer Value } ? Value : never

type Filters<S> = Field<S, "filter"> | Field<S, "descend">

type Handling<OnError> = OnError extends (error: FileError) => Effect.Effect<unknown, infer E, infer R>
  ? { readonly error: E; readonly requirements: R }
  : never

type SourceError<S> = S extends string
  ? TextError<S>
  : TextError<Field<S, "root">> | ErrorOf<Filters<S>> | Handling<Field<S, "onError">>["error"]

type SourceRequirements<S> = S extends string
  ? never
  : RequirementsOf<Filters<S>> | Handling<Field<S, "onError">>["requirements"]

/** What `findUp` gives for a `type`. */
type Match<Type> = Type extends "File" ? Path.AbsFile : Path.AbsDir

/** What a walk gives for its `stat` option. */
type EntryFor<Stat extends boolean> = Stat extends true ? StatEntry : Entry

export interface Operations<Needs> {
  readonly walk: <
    Root extends PathInput,
    E = never,
    R = never,
    E2 = never,
    R2 = never,
    E3 = never,
    R3 = never,
    Stat extends boolean = false,
  >(
    root: Root,
    options?: Options<E, R, E2, R2, E3, R3> & StatOptions<Stat>,
  ) => Stream.Stream<EntryFor<Stat>, FileError | TextError<Root> | E | E2 | E3, Needs | R | R2 | R3>
  readonly files: <Root extends PathInput, E = never, R = never, E2 = never, R2 = never, E3 = never, R3 = never>(
    root: Root,
    options?: Options<E, R, E2, R2, E3, R3>,
  ) => Stream.Stream<Path.AbsFile, FileError | TextError<Root> | E | E2 | E3, Needs | R | R2 | R3>
  readonly glob: <E = never, R = never, E2 = never, R2 = never, E3 = never, R3 = never, Stat extends boolean = false>(
    root: PathInput,
    patterns: string | ReadonlyArray<string>,
    options?: GlobOptions<E, R, E2, R2, E3, R3> & StatOptions<Stat>,
  ) => Stream.Stream<EntryFor<Stat>, FileError | PathError | E | E2 | E3, Needs | R | R2 | R3>
  readonly walkAll: <const Sources extends ReadonlyArray<Source>>(
    sources: Sources,
  ) => Stream.Stream<Entry, FileError | SourceError<Sources[number]>, Needs | SourceRequirements<Sources[number]>>
  readonly watch: <E = never, R = never, E2 = never, R2 = never, E3 = never, R3 = never, Stat extends boolean = false>(
    root: PathInput,
    options?: WatchOptions<E, R, E2, R2, E3, R3> & StatOptions<Stat>,
  ) => Stream.Stream<ReadonlyArray<Change<EntryFor<Stat>>>, FileError | PathError | E | E2 | E3, Needs | R | R2 | R3>
  readonly tree: <Root extends PathInput, E = never, R = never, E2 = never, R2 = never, E3 = never, R3 = never>(
    root: Root,
    options?: Omit<Options<E, R, E2, R2, E3, R3>, "order">,
  ) => Effect.Effect<Tree, FileError | TextError<Root> | E | E2 | E3, Needs | R | R2 | R3>
  readonly first: <
    Root extends PathInput,
    E = never,
    R = never,
    E2 = never,
    R2 = never,
    E3 = never,
    R3 = never,
    Stat extends boolean = false,
  >(
    root: Root,
    options?: Options<E, R, E2, R2, E3, R3> & StatOptions<Stat>,
  ) => Effect.Effect<Option.Option<EntryFor<Stat>>, FileError | TextError<Root> | E | E2 | E3, Needs | R | R2 | R3>
  readonly findUp: <Type extends "File" | "Directory" = "File" | "Directory">(
    start: PathInput,
    names: string | ReadonlyArray<string>,
    options?: FindUpOptions<Type>,
  ) => Effect.Effect<Option.Option<Match<Type>>, FileError | PathError, Needs>
  readonly findUpAll: <Type extends "File" | "Directory" = "File" | "Directory">(
    start: PathInput,
    names: string | ReadonlyArray<string>,
    options?: FindUpOptions<Type>,
  ) => Stream.Stream<Match<Type>, FileError | PathError, Needs>
  readonly which: (
    command: string,
    options?: WhichOptions,
  ) => Effect.Effect<Option.Option<Path.AbsFile>, FileError, Needs>
  readonly whichAll: (command: string, options?: WhichOptions) => Stream.Stream<Path.AbsFile, FileError, Needs>
  readonly executables: (options?: WhichOptions) => Stream.Stream<Path.AbsFile, FileError, Needs>
}
