/**
 * Gives each call a key: what it asks, and for a read, the changes that its answer depends on. The recorded run and the
 * replayed one each keep a ledger, and calls with equal keys have equal answers, in whatever order they come. A file with
 * a random name is known by what has been done to it.
 */
import { hash, sum } from "../hash.js"
import { foldedNames } from "../intercept/names.js"
import { createdBy, RandomNames } from "./randomNames.js"
import { type Call, isChange } from "./recording.js"

interface OpenFile {
  /** Which file it is, even after another has taken its name. */
  readonly key: string
  readonly append: boolean
  cursor: number
}

/** Hashes of what has been done at one path. */
interface History {
  /** To what is there. */
  own: number
  /** To its name, which concerns all that lies below. */
  name: number
  /** To the names in it. */
  listing: number
  /** How often it has been made a directory. */
  made: number
  /** What `own` was, if the last change made the directory. */
  beforeMade?: number | undefined
}

/** What decides whether a change succeeds: what has happened to its path, and how often its directory has been made. */
export interface Standing {
  readonly key: string
  readonly parentMade: number
}

export class Ledger {
  readonly names: RandomNames = new RandomNames()
  private readonly handles = new Map<number, OpenFile>()
  private readonly histories = new Map<string, History>()

  isOpen(handle: number): boolean {
    return this.handles.has(handle)
  }

  /** Where a `read` or `write` starts. */
  offsetOf({ handle, position }: Call): number {
    return position ?? this.handles.get(handle!)?.cursor ?? 0
  }

  /** Equal for all reads of one state of one file. */
  contentsOf({ handle, path }: Call): string {
    return `${this.handles.get(handle!)?.key} ${this.versionOf(path)}`
  }

  keyOf(call: Call): string {
    this.names.notice(call)
    return `${this.question(call)} ${this.circumstances(call)}`
  }

  standingOf(call: Call): Standing {
    const parentMade = this.historyOf(`${createdBy(call) ?? call.path}/..`).made
    return { key: `${this.versionOf(call.path)} ${parentMade}`, parentMade }
  }

  /** The key that `call` would have had just before its path was made a directory. */
  keyBeforeMade(call: Call): string | undefined {
    const { beforeMade } = this.historyOf(call.path)
    return beforeMade === undefined ? undefined : `${this.question(call)} ${this.versionOf(call.path, beforeMade)}`
  }

  /** `call` has ended. `count` is the handle that it opened, or the bytes that it moved; `undefined` if it failed. */
  settle(call: Call, key: string, count: number | undefined): void {
    const { handle, operation, options, path, position } = call
    const file = this.handles.get(handle!)
    if (operation === "close") this.handles.delete(handle!)
    if (count === undefined) return
    if (isChange(call)) this.change(call, key, file)
    if (operation === "open") {
      const key = `${this.question(call)} ${this.versionOf(path)}`
      this.handles.set(count, { key, append: options?.append === true, cursor: 0 })
    } else if (file && position === undefined) file.cursor += count
  }

  private question(call: Call): string {
    const { bytes, destination, length, mode, operation, options, owner, path, size, target, times } = call
    const paths = [path, destination, target].map((text) => text && this.names.blank(text))
    const offset = operation === "read" || operation === "write" ? this.offsetOf(call) : undefined
    const data = bytes && hash(JSON.stringify(bytes))
    const name = call.extension ?? operation
    return JSON.stringify([name, paths, offset, length, size, mode, options ?? call.request, owner, times, data])
  }

  private circumstances(call: Call): string | number {
    const { handle, operation, path } = call
    if (operation === "rename" || operation === "link") return this.historyOf(path).own
    // Fibers make their changes in any order, and a release must be answered whatever came before it.
    if (isChange(call) || operation === "close" || operation === "sync" || operation === "watch") return ""
    if (handle !== undefined) return this.contentsOf(call)
    return operation === "list" ? `${this.versionOf(path)} ${this.historyOf(path).listing}` : this.versionOf(path)
  }

  private change({ destination, operation, path }: Call, key: string, file: OpenFile | undefined): void {
    const renames = ["rename", "unlink", "removeDirectory", "symlink"].includes(operation)
    const lists = renames || operation === "open" || operation === "makeDirectory" || operation === "link"
    for (const changed of destination === undefined ? [path] : [path, destination]) {
      const history = this.historyOf(changed)
      history.beforeMade = operation === "makeDirectory" ? history.own : undefined
      // Writes that say where they go may come in any order.
      history.own = operation === "write" && !file?.append ? sum(history.own, hash(key)) : hash(key, history.own)
      if (operation === "makeDirectory") history.made++
      if (renames) history.name = hash(key, history.name)
      if (lists) {
        const parent = this.historyOf(`${changed}/..`)
        parent.listing = sum(parent.listing, hash(key))
      }
    }
  }

  private historyOf(path: string): History {
    const key = foldedNames(path).join("/")
    const history = this.histories.get(key) ?? { own: 0, name: 0, listing: 0, made: 0 }
    this.histories.set(key, history)
    return history
  }

  private versionOf(path: string, own: number = this.historyOf(path).own): number {
    let version = own
    let ancestor = ""
    for (const name of foldedNames(path).slice(0, -1)) {
      ancestor = ancestor === "" ? name : `${ancestor}/${name}`
      version = sum(version, this.histories.get(ancestor)?.name ?? 0)
    }
    return version
  }
}
