/** The system's events as doubts about a snapshot, and the driver through which a walk looks at just those. */
import { pooled } from "@pathkit/driver/concurrency/pool"
import type { Child, Driver } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { realPathToBe } from "@pathkit/driver/paths/realPath"
import { asDir, isRoot, nameOf, parentOf } from "@pathkit/driver/paths/locate"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { hasVanished } from "../filter/probe.js"
import { ruleNames } from "../walker/ignoreFiles.js"
import type { Plan } from "../walker/options.js"
import { Dependencies } from "./dependencies.js"
import { listen } from "./listen.js"
import type { Schedule } from "./schedule.js"
import type { Folder, Snapshot } from "./snapshot.js"

type Listing = ReadonlyArray<Child> | FileError

/** Whether the system has no watch left to give. To go on would be to go deaf, or to poll unasked. */
export const isExhaustion = ({ operation, reason }: FileError): boolean =>
  operation === "watch" && (reason === "NoSpace" || reason === "TooManyOpenFiles")

/** Where case is ignored, a name that was only respelled still answers to the old spelling. Only a listing tells. */
const mayBeRespelled = (names: ReadonlySet<string>): boolean =>
  names.size > 1 && new Set(Array.from(names, (name) => name.normalize().toUpperCase())).size < names.size

export class Events {
  readonly dependencies: Dependencies
  /** The directories that were entered but cannot be watched. */
  readonly unwatched: Set<Folder> = new Set()
  private readonly stops = new Map<Folder | "root", Effect.Effect<unknown>>()
  private readonly ruleNames: ReadonlyArray<string>

  constructor(
    private readonly driver: Driver,
    private readonly plan: Plan,
    private readonly snapshot: Snapshot,
    private readonly schedule: Schedule,
    private readonly scope: Scope.Scope,
  ) {
    this.dependencies = new Dependencies(driver, schedule.now)
    this.ruleNames = ruleNames(plan)
  }

  /**
   * The driver for a walk. It watches a directory before it lists it, and of one that is known it shows only the names in
   * doubt, the way to others, and the ignore files. So the walk itself judges each change, at the cost of its depth.
   */
  view(): Driver {
    const { driver } = this
    return {
      ...driver,
      listMany: (paths) => this.listMany(paths),
      // A filter has asked what a directory holds.
      list: (path) =>
        Effect.flatMap(
          this.dependencies.add(path, () => this.snapshot.doubtPath(path, false)),
          () => driver.list(path),
        ),
    }
  }

  /** Depends on a path that may hold rules for the whole tree. */
  readonly consult = (path: string): Effect.Effect<unknown> =>
    this.dependencies.has(path) ? Effect.void : this.dependencies.add(path, () => this.snapshot.doubtAll())

  /** A root that is a file, or is missing, is heard of in the nearest directory above where it really is. */
  watchAbove(root: string): Effect.Effect<void, FileError> {
    const { driver, schedule, snapshot } = this
    const from = (path: string): Effect.Effect<void, FileError> =>
      Effect.catchAll(
        this.listenAs("root", asDir(parentOf(path)), (name) => {
          if (name !== undefined && name !== nameOf(path)) return
          snapshot.doubtPath(root, name !== undefined)
          schedule.stir()
        }),
        (error) => (hasVanished(error) && !isRoot(path) ? from(parentOf(path)) : Effect.fail(error)),
      )
    return Effect.catchAll(Effect.flatMap(realPathToBe(driver, root), from), (error) =>
      isExhaustion(error) ? Effect.fail(error) : Effect.void,
    )
  }

  /** Stops watching these: by default, all. */
  release(keys: Iterable<Folder | "root"> = this.stops.keys()): Effect.Effect<void> {
    const stops = Array.from(keys, (key) => {
      const stop = this.stops.get(key) ?? Effect.void
      this.stops.delete(key)
      if (key !== "root") this.unwatched.delete(key)
      return stop
    })
    return Effect.all(stops, { discard: true })
  }

  /** The old watcher goes only once the new one is there. */
  private listenAs(
    key: Folder | "root",
    directory: string,
    listener: Parameters<typeof listen>[2],
  ): Effect.Effect<void, FileError> {
    return Effect.uninterruptible(
      Effect.flatMap(listen(this.driver, directory, listener, this.scope), (stop) => {
        const released = this.release([key])
        this.stops.set(key, stop)
        return released
      }),
    )
  }

  /** Gives the error that must end the watch, if there is one. Most others, the listing meets too. */
  private watch(folder: Folder): Effect.Effect<FileError | undefined> {
    const { driver, ruleNames, schedule, snapshot } = this
    const listener = (name?: string, renamed?: boolean): void => {
      // Windows says that a directory was written to whenever something in it was.
      const isEcho = !renamed && driver.rules === "windows"
      if (isEcho && (name === ".git" || folder.folders.has(`${folder.path}${name}/`))) return
      if (name === undefined || ruleNames.includes(name)) snapshot.doubtAll(folder)
      if (name !== undefined) snapshot.doubt(folder, name, true)
      schedule.stir()
    }
    return Effect.matchEffect(this.listenAs(folder, folder.path, listener), {
      onSuccess: () => Effect.succeed(undefined),
      onFailure: (error) =>
        Effect.map(this.release([folder]), () => {
          this.unwatched.add(folder)
          return isExhaustion(error) ? error : undefined
        }),
    })
  }

  private listMany(paths: ReadonlyArray<string>): Effect.Effect<ReadonlyArray<Listing>> {
    const { driver, plan, ruleNames, snapshot } = this
    const folders = paths.map((path) => snapshot.reach(path))
    const listed = folders.filter(({ names }) => names === undefined || mayBeRespelled(names))
    const fresh = listed.filter(({ names }) => names === undefined)
    return Effect.flatMap(
      pooled(fresh, (folder) => this.watch(folder)),
      (errors) => {
        const exhaustion = errors.find((error) => error !== undefined)
        if (exhaustion) return Effect.succeed(paths.map(() => exhaustion))
        return Effect.flatMap(driver.listMany(listed.map(({ path }) => path)), (results) => {
          let index = 0
          const listings = folders.map((folder): Listing => {
            const { names } = folder
            if (listed[index] !== folder) return Array.from(names ?? [], (name) => ({ name }))
            const listing = results[index++]
            if (listing instanceof FileError) return listing
            if (names !== undefined) return listing.filter(({ name }) => names.has(name))
            folder.ruleFiles = ruleNames.filter((rule) => listing.some(({ name }) => name === rule))
            return listing
          })
          return plan.followLinks
            ? Effect.as(this.dependOnLinks(folders, listings), listings)
            : Effect.succeed(listings)
        })
      },
    )
  }

  private dependOnLinks(folders: ReadonlyArray<Folder>, listings: ReadonlyArray<Listing>): Effect.Effect<unknown> {
    const { dependencies, driver, snapshot } = this
    const suspects = listings.flatMap((listing, index) =>
      (listing instanceof FileError ? [] : listing)
        .filter(
          ({ name, type = "SymbolicLink" }) => type === "SymbolicLink" && snapshot.rereadsAll(folders[index], name),
        )
        .map(({ name }) => folders[index].path + name),
    )
    return pooled(suspects, (path) =>
      Effect.matchEffect(driver.lstat(path), {
        onFailure: () => Effect.void,
        onSuccess: ({ type }) =>
          type === "SymbolicLink" ? dependencies.add(path, () => snapshot.doubtPath(path, true)) : Effect.void,
      }),
    )
  }
}
