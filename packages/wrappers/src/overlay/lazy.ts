/** An inode table that fills itself from another filesystem, as far as each call needs. */
import type { Child, Stat, User } from "@pathkit/driver/Driver"
import { unless } from "@pathkit/driver/errors/recover"
import type { FileError } from "@pathkit/driver/FileError"
import { childOf, nameOf } from "@pathkit/driver/paths/locate"
import { identityOf } from "@pathkit/driver/port/identity"
import { type Device, Directory, File, type Inode, Link, pathOf, Special } from "@pathkit/memory/volume/inode"
import { Volume } from "@pathkit/memory/volume/volume"
import type * as Path from "@pathkit/path/Path"
import * as Effect from "effect/Effect"
import type { Below } from "./below.js"

/** Thrown, before anything has changed, by a step that must ask the filesystem below. The call is then tried again. */
export class Miss {
  constructor(readonly load: Effect.Effect<unknown, FileError>) {}
}

const timesOf = (stat: Stat): Pick<Inode, "atime" | "mtime" | "ctime" | "birthtime"> => ({
  atime: stat.atime.getTime(),
  mtime: stat.mtime.getTime(),
  ctime: stat.ctime.getTime(),
  birthtime: stat.birthtime.getTime(),
})

export class LazyVolume extends Volume {
  /** What the overlay has changed, and the directories above it. These are never read from below again. */
  readonly pinned: Set<Inode> = new Set()
  /** The folded names that the overlay has made or removed, by directory. */
  readonly touched: Map<Directory, Set<string>> = new Map()
  /** So that the hard links of one file are one inode. */
  private readonly identities = new Map<string, Inode>()
  private readonly devices = new Map<number, Device>()
  /** The directories above a confined root: they can be passed through, and that is all. */
  private readonly outside = new WeakSet<Inode>()
  /** What the running call has been told. The next asks afresh, and so sees what others have changed since. */
  private readonly answers = new Map<string, unknown>()

  constructor(
    readonly below: Below,
    cwd: Path.AbsDir,
    user: User,
  ) {
    super(below.driver.rules, cwd, user)
    // Far above the numbers that a disk gives out.
    this.lastInode = 2 ** 52
  }

  /** Runs `body`, loading what it misses. What else it throws, or a failed load, goes to `refused`. */
  run<A, B, E>(body: () => A, refused: (thrown: unknown) => Effect.Effect<B, E>): Effect.Effect<A | B, E> {
    const attempt = (): Effect.Effect<A | B, E> => {
      try {
        return Effect.succeed(body())
      } catch (thrown) {
        if (!(thrown instanceof Miss)) return refused(thrown)
        return Effect.matchEffect(thrown.load, { onFailure: refused, onSuccess: attempt })
      }
    }
    return Effect.ensuring(
      Effect.suspend(attempt),
      Effect.sync(() => this.answers.clear()),
    )
  }

  override root(path: string): Directory | undefined {
    const key = this.keyOf(path)
    const known = this.roots.get(key)
    if (known) return known
    const stat = this.ask(`root ${key}`, () => this.inspect(path, true))
    if (!stat) return undefined
    const root = this.adopt(stat, "") as Directory
    root.name = path
    this.roots.set(key, root)
    return root
  }

  override find(directory: Directory, name: string, passing: boolean = false): Inode | undefined {
    const key = this.keyOf(name)
    const known = directory.entries.get(key)
    if (this.touched.get(directory)?.has(key)) return known
    if (known && (this.pinned.has(known) || (passing && known.type === "Directory"))) return known
    const path = this.below.pathAt({ directory, name })
    if (path === undefined) return known
    return this.ask(`find ${path}`, () => this.load(directory, name, path, passing))
  }

  override children(directory: Directory): Array<Child> {
    const path = this.below.pathOf(directory)
    const touched = this.touched.get(directory)
    const listing = path === undefined ? [] : this.ask(`list ${path}`, () => this.below.driver.list(path))
    const children = listing.filter(({ name }) => !touched?.has(this.keyOf(name)))
    for (const key of touched ?? []) {
      const inode = directory.entries.get(key)
      if (inode) children.push({ name: directory.nameOf(key), type: inode.type })
    }
    return children
  }

  override isEmpty(directory: Directory): boolean {
    return this.children(directory).length === 0
  }

  override stat(inode: Inode): Stat {
    if (this.isOutside(inode)) this.ask("stat", () => this.below.driver.stat(pathOf(inode)))
    const own = super.stat(inode)
    const seen = this.below.stats.get(inode)
    if (!seen) return { ...own, identity: `overlay:${own.identity}` }
    return { ...own, ino: seen.ino, identity: seen.identity, size: inode.type === "File" ? own.size : seen.size }
  }

  isOutside(inode: Inode): boolean {
    return this.outside.has(inode)
  }

  /** Notes what `inode` is below. */
  identify(inode: Inode, stat: Stat): void {
    this.below.stats.set(inode, stat)
    if (inode.type !== "Directory" && identityOf(stat) !== undefined) this.identities.set(stat.identity, inode)
  }

  /** Forgets the whole table. Open handles are closed, since their files may never have been below. */
  clear(): void {
    for (const set of [this.roots, this.handles, this.identities, this.pinned, this.touched]) set.clear()
  }

  protected pin(inode: Inode): void {
    this.pinned.add(inode)
    for (let at = inode.parent; at && !this.pinned.has(at); at = at.parent) this.pinned.add(at)
  }

  protected ask<A>(question: string, load: () => Effect.Effect<A, FileError>): A {
    if (this.answers.has(question)) return this.answers.get(question) as A
    throw new Miss(Effect.map(load(), (answer) => this.answers.set(question, answer)))
  }

  /** `undefined` if nothing is there, and `"outside"` on the way down to a confined root. */
  private inspect(path: string, passing: boolean): Effect.Effect<Stat | "outside" | undefined, FileError> {
    const { driver } = this.below
    const leadsInside = passing && [driver.boundary, this.cwd].some((inside) => inside?.startsWith(childOf(path, "")))
    return Effect.catchAll(unless(["NotFound"], driver.lstat(path)), (error) =>
      error.reason === "Escape" && leadsInside ? Effect.succeed("outside" as const) : Effect.fail(error),
    )
  }

  private load(
    directory: Directory,
    name: string,
    path: string,
    passing: boolean,
  ): Effect.Effect<Inode | undefined, FileError> {
    const { driver } = this.below
    const key = this.keyOf(name)
    return Effect.flatMap(this.inspect(path, passing), (stat) => {
      const known = directory.entries.get(key)
      const enter = (spelling: string, target: string): Inode | undefined => {
        directory.drop(key)
        if (known) this.below.vacate(known, { directory, name })
        if (!stat) return undefined
        const inode = this.adopt(stat, target, known)
        directory.put(key, spelling, inode)
        this.below.settle(inode, { directory, name: spelling })
        if (this.pinned.has(inode)) this.pin(inode)
        return inode
      }
      if (typeof stat !== "object") return Effect.succeed(enter(name, ""))
      if (stat.type === "SymbolicLink") return Effect.map(driver.readLink(path), (target) => enter(name, target))
      if (this.rules === "posix") return Effect.succeed(enter(name, ""))
      // Where case is ignored, only the filesystem knows how the name is spelled.
      return Effect.map(driver.realPath(path), (real) =>
        enter(this.keyOf(nameOf(real)) === key ? nameOf(real) : name, ""),
      )
    })
  }

  /** The inode for what `stat` describes: the one that stood for it before, brought up to date, or a new one. */
  private adopt(stat: Stat | "outside", target: string, before?: Inode): Inode {
    if (stat === "outside") {
      const birth = { device: this.deviceOf(-1), ino: 0, mode: 0o555, uid: 0, gid: 0, now: 0 }
      const directory = new Directory(birth)
      this.outside.add(directory)
      return directory
    }
    const { gid, ino, mode, nlink, type, uid } = stat
    const birth = { device: this.deviceOf(stat.dev), ino, mode, uid, gid, now: 0 }
    const old = type === "Directory" || identityOf(stat) === undefined ? before : this.identities.get(stat.identity)
    // A disk gives the number of a removed file to a new one.
    const same = old?.type === type && (old.type !== "SymbolicLink" || old.target === target) && old.nlink > 0
    if (same && this.pinned.has(old)) return old
    let inode: Inode
    if (same) inode = old
    else if (type === "File") inode = new File(birth)
    else if (type === "Directory") inode = new Directory(birth)
    else inode = type === "SymbolicLink" ? new Link(birth, target) : new Special(birth, type)
    Object.assign(inode, { device: birth.device, mode, uid, gid, nlink }, timesOf(stat))
    if (inode.type === "File") inode.contents.size = stat.size
    this.identify(inode, stat)
    return inode
  }

  private deviceOf(id: number): Device {
    if (!this.devices.has(id)) this.devices.set(id, { id, capacity: Infinity, readOnly: false, used: 0 })
    return this.devices.get(id)!
  }
}
