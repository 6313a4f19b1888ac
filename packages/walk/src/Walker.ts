/**
 * Directory trees as lazy streams, and searches on them. A walk reads a bounded way ahead of its consumer, stops when
 * the consumer does, and gives each error in its place, after the entries that come before it.
 *
 * @module
 */
import { accessors } from "@pathkit/driver/service/accessor"
import * as Batches from "@pathkit/seam/Batches"
import * as Service from "@pathkit/seam/Service"
import type { Operations } from "./walker/operations.js"

export type { DirectoryEntry, Entry, FileEntry, StatEntry } from "./entry.js"
export type { FindUpOptions } from "./walker/findUp.js"
export type { Source } from "./walker/operations.js"
export type { GlobOptions, OnError, Options, Order, StatOptions } from "./walker/options.js"
export type { WhichOptions } from "./walker/which.js"
export type { Change } from "./watch/changes.js"
export type { WatchOptions } from "./watch/options.js"

/** The service. Each method is also a function of this module, where it is described. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Walker extends Operations<never> {}

/** The walker of the running program's filesystem. */
export const Walker: Service.Tag<Walker> = Service.tag("effect-pathkit/Walker")

type Api = Operations<Walker>

const method = accessors<Walker, Api>(Walker)

/**
 * Every entry below `root`: depth first, names in byte order, links not followed. A root that is a file is emitted
 * itself, and a missing one is `NotFound`. An option that makes no sense is `InvalidArgument`, whatever `onError` says.
 *
 * Law: under a directory, `entry.path` is `Path.join(root, entry.relative)`.
 *
 * @example
 * Walker.walk(".", { maxDepth: 2, hidden: false }).pipe(
 *   Stream.map((entry) => entry.relative),
 *   Stream.runCollect,
 * )
 */
export const walk: Api["walk"] = method("walk", Batches.unwrap)

/**
 * The paths of the regular files below `root`. `filter` is asked only about those. A link to a file counts only with
 * `followLinks`.
 *
 * Law: it is `walk`, keeping the `path` of each entry whose type is `"File"`.
 *
 * @example
 * Walker.files(".", { gitignore: true, filter: Filter.extension([".ts", ".tsx"]) }).pipe(Stream.runCollect)
 */
export const files: Api["files"] = method("files", Batches.unwrap)

/**
 * The entries of any type whose path from `root` matches, each once and in walk order. Only directories that could hold
 * a match are read. `root` is never read as a pattern, and never matches unless it is a file. `Glob.compile` says how a
 * list is read, and what is an `InvalidPattern`.
 *
 * @example
 * Walker.glob(".", ["src/**", "!src/generated", "*.{json,md}"]).pipe(Stream.runCollect)
 */
export const glob: Api["glob"] = method("glob", Batches.unwrap)

/**
 * Several roots, each with its own options, one after the other. `relative` and `depth` count from an entry's own root,
 * and what lies under two roots is emitted twice.
 *
 * @example
 * Walker.walkAll(["src", { root: "docs", filter: Filter.extension(".md"), onError: "skip" }])
 */
export const walkAll: Api["walkAll"] = method("walkAll", Batches.unwrap)

/**
 * What `walk` gives, kept up to date. The first batch is all that is there, as `Added`, and may be empty: once it has
 * come, no change is missed. Later ones are never empty, name a path once, and come when the tree has been quiet for
 * `settle`. A directory that the walk does not enter is neither read nor watched.
 *
 * Law: once the tree stands still, the batches, applied in order, give what a new walk with the same options gives.
 *
 * @example
 * Walker.watch(".", { gitignore: true }).pipe(Stream.take(1), Stream.runForEach((changes) => Effect.log(changes.length)))
 */
export const watch: Api["watch"] = method("watch", Batches.unwrap)

/**
 * The walk as a value: the root, the entries that the walk emits, and the directories that lead to them. There is no
 * tree without a root, so a missing one fails whatever `onError` says.
 *
 * @example
 * Effect.map(Walker.tree(".", { filter: Filter.extension(".md") }), (tree) => Tree.render(tree))
 */
export const tree: Api["tree"] = method("tree")

/**
 * The first entry that `walk` would emit, at which the walk stops. With `order: "breadth"` it is the nearest to the root.
 *
 * @example
 * Walker.first(".", { filter: Filter.name("tsconfig.json"), order: "breadth" })
 */
export const first: Api["first"] = method("first")

/**
 * The nearest of `names` in `start` or a directory above it; in one directory, the earlier name. A name may be a relative
 * path, is never a pattern, and matches only a directory if it ends in `/`. A `start` that is a file stands for its
 * directory. The search climbs the path as it is spelled, and ends at `stopAt`, a root, or the edge of a `Confine`.
 *
 * @example
 * Walker.findUp(".", ["app.config.ts", "app.config.js"], { type: "File" })
 */
export const findUp: Api["findUp"] = method("findUp")

/** Every match of `findUp`, nearest first. */
export const findUpAll: Api["findUpAll"] = method("findUpAll", Batches.unwrap)

/**
 * The program that a shell would run: the first regular file of that name on the search path that this user may
 * execute. Links are followed to judge it, but kept in the result. A command that holds a separator is looked for only
 * there. Under Windows rules each extension of `PATHEXT` is tried, and the working directory is not searched unasked.
 *
 * @example
 * Walker.which("git")
 */
export const which: Api["which"] = method("which")

/** Every match of `which`, in the order of the search path. */
export const whichAll: Api["whichAll"] = method("whichAll", Batches.unwrap)

/** Every program on the search path, by directory and then by name, those that an earlier one shadows included. */
export const executables: Api["executables"] = method("executables", Batches.unwrap)
