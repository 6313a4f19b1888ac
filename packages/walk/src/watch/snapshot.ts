/** What the last walks found, by directory, and which parts of it are in doubt. */
import { asDir, isRoot, parentOf } from "@pathkit/driver/paths/locate"
import type { Entry } from "../entry.js"
import { Changes } from "./changes.js"

/** How many names that it does not hold a directory keeps in mind, before it would rather be listed again. */
const mostStrangers = 1024

export interface Seen {
  entry: Entry
  stamp: string
  /** Only while the stamp cannot be trusted. */
  checksum: number | undefined
  /** The last pass that found it. */
  pass: number
}

export class Folder {
  /** Both by path. */
  readonly entries: Map<string, Seen> = new Map()
  readonly folders: Map<string, Folder> = new Map()
  /** The ignore files that its last listing had. */
  ruleFiles: ReadonlyArray<string> = []
  /** The last pass that reached it, and the names that that looks at: all, if `undefined`. */
  pass = 0
  names: Set<string> | undefined = undefined

  constructor(
    readonly path: string,
    readonly parent: Folder | undefined,
  ) {}
}

const withoutSlash = (path: string): string => (path.endsWith("/") ? path.slice(0, -1) : path)

/** A pass is `begin`, a walk that tells `reach` and `record` what it finds, and `end`. Doubts may come at any time. */
export class Snapshot {
  readonly changes: Changes = new Changes()
  /** It holds the root, under the root's whole path as its name. */
  private readonly top = new Folder("", undefined)
  private readonly byPath = new Map<string, Folder>()
  private root = ""
  private pass = 0
  private reached: Array<Folder> = []
  /** The doubts for the next pass: names, with whether each is known to have been written, and whole subtrees. */
  private doubted = new Map<Folder, Map<string, boolean>>()
  private stale = new Set<Folder>([this.top])
  /** Those of this pass. */
  private readonly scopes = new Map<Folder, Set<string>>()
  private rereads = new Set<Folder>()
  private readonly written = new Set<string>()

  get hasDoubts(): boolean {
    return this.doubted.size > 0 || this.stale.size > 0
  }

  /** Has the next pass read all that is under `folder`: by default, the whole tree. */
  doubtAll(folder: Folder = this.top): void {
    this.stale.add(folder)
  }

  /** Has the next pass look at `name`, and at all that is under it. */
  doubt(folder: Folder, name: string, written: boolean): void {
    let names = this.doubted.get(folder)
    if (names === undefined) this.doubted.set(folder, (names = new Map()))
    if (names.size > folder.entries.size + mostStrangers && !folder.entries.has(folder.path + name)) {
      this.stale.add(folder)
    } else if (!names.get(name)) names.set(name, written)
  }

  doubtPath(path: string, written: boolean): void {
    const folder = this.holderOf(path)
    if (folder) this.doubt(folder, withoutSlash(path).slice(folder.path.length), written)
    else this.doubtAll()
  }

  /** Whether the latest pass has had reason to ask about `path`. */
  covers(path: string): boolean {
    const folder = this.holderOf(path)
    if (folder === undefined) return true
    return folder.pass === this.pass && (folder.names?.has(withoutSlash(path).slice(folder.path.length)) ?? true)
  }

  /** Whether an event has said that `path` was written to before this pass. */
  wasWritten(path: string): boolean {
    return this.written.size > 0 && this.written.has(path)
  }

  /** Whether this pass reads all that is under the name, and is not just on its way to something below. */
  rereadsAll(folder: Folder, name: string): boolean {
    const below = folder.folders.get(`${folder.path}${name}/`)
    return folder.names === undefined || below === undefined || this.rereads.has(below)
  }

  /** Gives whether the pass reads the whole tree. */
  begin(root: string): boolean {
    const { doubted, scopes, stale, top, written } = this
    this.root = withoutSlash(root)
    this.pass++
    this.doubted = new Map()
    this.stale = new Set()
    this.rereads = stale
    scopes.clear()
    written.clear()
    const include = (folder: Folder, name: string): void => {
      for (let at: Folder | undefined = folder; at; at = at.parent) {
        if (scopes.get(at)?.add(name)) return
        scopes.set(at, new Set([name]))
        name = at.path.slice(at.parent?.path.length, -1)
      }
    }
    for (const [folder, names] of doubted) {
      for (const [name, wasWritten] of names) {
        include(folder, name)
        if (wasWritten) written.add(folder.path + name)
        // A directory of the same name may be another one, and may even have the same inode.
        const below = folder.folders.get(`${folder.path}${name}/`)
        if (below) stale.add(below)
      }
    }
    for (const { parent, path } of stale) if (parent) include(parent, path.slice(parent.path.length, -1))
    top.pass = this.pass
    top.names = stale.has(top) ? undefined : new Set([this.root])
    this.reached = [top]
    return top.names === undefined || stale.has(this.byPath.get(`${this.root}/`) ?? top)
  }

  /** The folder at `path`, which ends in `/`, with the names that this pass looks at. */
  reach(path: string): Folder {
    const known = this.byPath.get(path)
    if (known?.pass === this.pass) return known
    const parent = path.length === this.root.length + 1 ? this.top : this.reach(asDir(parentOf(path.slice(0, -1))))
    const folder = known ?? new Folder(path, parent)
    this.byPath.set(path, folder)
    parent.folders.set(path, folder)
    folder.pass = this.pass
    const isWhole = known === undefined || parent.names === undefined || this.rereads.has(folder)
    folder.names = isWhole ? undefined : new Set([...(this.scopes.get(folder) ?? []), ...folder.ruleFiles])
    this.reached.push(folder)
    return folder
  }

  folderOf({ depth, name, path, type }: Entry): Folder {
    return depth === 0 ? this.top : this.reach(path.slice(0, -name.length - (type === "Directory" ? 1 : 0)))
  }

  /** Notes that `entry` is in `folder`. It is a change if it is new, if its stamp is, or if it is said to be. */
  record(folder: Folder, entry: Entry, stamp: string, changed: boolean): Seen {
    const { pass } = this
    let seen = folder.entries.get(entry.path)
    if (seen === undefined) {
      folder.entries.set(entry.path, (seen = { entry, stamp, checksum: undefined, pass }))
      this.changes.add("Added", entry)
    } else if (changed || seen.stamp !== stamp) {
      Object.assign(seen, { entry, stamp, checksum: undefined })
      this.changes.add("Changed", entry)
    }
    seen.pass = pass
    return seen
  }

  /** Removes what the pass looked for and did not find, and gives the folders that are no more. */
  end(): Array<Folder> {
    const { pass } = this
    const gone: Array<Folder> = []
    const sweep = (folder: Folder, path: string): void => {
      const seen = folder.entries.get(path)
      if (seen === undefined || seen.pass === pass) return
      folder.entries.delete(path)
      this.changes.add("Removed", seen.entry)
    }
    for (const folder of this.reached.reverse()) {
      const asked = folder.names && [...folder.names].flatMap((name) => [folder.path + name, `${folder.path}${name}/`])
      const lost: Array<Folder> = []
      for (const path of asked ?? folder.folders.keys()) {
        const below = folder.folders.get(path)
        if (below && below.pass !== pass) lost.push(below)
      }
      for (const { folders } of lost) for (const below of folders.values()) lost.push(below)
      for (const below of lost.reverse()) {
        for (const path of below.entries.keys()) sweep(below, path)
        below.parent?.folders.delete(below.path)
        this.byPath.delete(below.path)
        gone.push(below)
      }
      for (const path of asked ?? folder.entries.keys()) sweep(folder, path)
    }
    return gone
  }

  private holderOf(path: string): Folder | undefined {
    const bare = withoutSlash(path)
    return bare === this.root ? this.top : isRoot(path) ? undefined : this.byPath.get(asDir(parentOf(bare)))
  }
}
