/** A `Driver` as one side of a differential test: its results, less what two filesystems cannot share. */
import { readWhole } from "@pathkit/driver/contents/read"
import { writeWhole } from "@pathkit/driver/contents/write"
import type { Driver, Handle, Stat } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { createHash } from "node:crypto"
import type { Call, Target } from "./calls.js"
import type { Side } from "./differential.js"
import { type Sandbox, targetIn } from "./sandbox.js"

/** What is compared only where the real filesystem is known to keep it as ext4 does. */
export interface Detail {
  readonly accessTimes?: boolean
  readonly directoryLinks?: boolean
  readonly directoryTimes?: boolean
}

/** Every time that a call sets is before this, and every clock is after it. */
const recently = 1.1e12

const timeOf = (time: Date): number | "recent" => (time.getTime() < recently ? time.getTime() : "recent")

const digest = (bytes: Uint8Array): string => `${bytes.length}:${createHash("md5").update(bytes).digest("base64")}`

const bytesFor = (length: number, salt: number): Uint8Array =>
  new Uint8Array(length).map((_, index) => 1 + ((index + salt) % 251))

const summary = (stat: Stat, detail: Detail): object => {
  const { gid, mode, nlink, size, type, uid } = stat
  const isDirectory = type === "Directory"
  return {
    ...{ type, mode: mode.toString(8), uid, gid },
    ...(!isDirectory && { size }),
    ...((!isDirectory || detail.directoryLinks) && { nlink }),
    ...((!isDirectory || detail.directoryTimes !== false) && { mtime: timeOf(stat.mtime) }),
    ...(detail.accessTimes && { atime: timeOf(stat.atime) }),
  }
}

const outcome = <A>(call: Effect.Effect<A, FileError>): Effect.Effect<unknown> =>
  Effect.catchAll(call, ({ code, reason }) => Effect.succeed({ code: code ?? "none", reason }))

/** A short name for `path`: how deep in the padding it starts, and the rest. */
export const keyOf = (top: string, path: string): string =>
  path
    .slice(top.length)
    .replace(/\/$/, "")
    .replace(/^(_(\/|$))+/, (run) => `${Math.ceil(run.length / 2)}:`)

/** Everything under `top`, with the hard links that join it. What the user has locked is noted, and then unlocked. */
export const treeOf = (driver: Driver, top: string, detail: Detail): Effect.Effect<object, FileError> =>
  Effect.gen(function* () {
    const tree: Record<string, object> = {}
    const { uid } = yield* driver.user
    const firstNames = new Map<string, string>()
    const pending = [top.slice(0, -1)]
    for (const path of pending) {
      const key = keyOf(top, path)
      const stat = yield* driver.lstat(path)
      if (!firstNames.has(stat.identity)) firstNames.set(stat.identity, key)
      const sameAs = firstNames.get(stat.identity)
      let holds: unknown
      const needed = uid === 0 || stat.type === "SymbolicLink" ? 0 : stat.type === "File" ? 0o400 : 0o500
      if ((stat.mode & needed) !== needed) yield* outcome(driver.chmod(path, stat.mode | needed))
      if (stat.type === "SymbolicLink") holds = yield* driver.readLink(path)
      else if (stat.type === "File") holds = yield* outcome(Effect.map(readWhole(driver, path), digest))
      else {
        const listing = Effect.flatMap(driver.access(path, { execute: true }), () => driver.list(path))
        holds = yield* outcome(Effect.map(listing, (children) => children.map(({ name }) => name).sort()))
        if (Array.isArray(holds)) pending.push(...holds.map((name) => `${path}/${name}`))
      }
      tree[key] = { ...summary(stat, detail), sameAs, holds }
    }
    return tree
  })

export const driverSide = (
  driver: Driver,
  sandbox: Sandbox,
  detail: Detail,
): Effect.Effect<Side<Call>, never, Scope.Scope> => {
  const never: Handle = { id: -1, path: "" }
  const slots: Array<Handle> = []
  const opened: Array<Handle> = []
  let writes = 0
  const at = (path: string): string => sandbox.root + path
  const handle = (slot: number): Handle => slots[slot] ?? never
  const on = (target: Target): string | Handle => (typeof target === "string" ? at(target) : handle(target))

  const perform = (call: Call): Effect.Effect<unknown, FileError> => {
    switch (call[0]) {
      case "open":
        return Effect.map(driver.open(at(call[1]), call[2]), (handle) => void opened.push((slots[call[3]] = handle)))
      case "close":
      case "sync":
        return Effect.asVoid(driver[call[0]](handle(call[1])))
      case "read":
        return Effect.map(driver.read(handle(call[1]), call[2], call[3]), digest)
      case "write":
        return driver.write(handle(call[1]), bytesFor(call[2], writes++), call[3])
      case "truncate":
        return Effect.asVoid(driver.truncate(handle(call[1]), call[2]))
      case "stat":
        return Effect.map(driver.stat(on(call[1])), (stat) => summary(stat, detail))
      case "lstat":
        return Effect.map(driver.lstat(at(call[1])), (stat) => summary(stat, detail))
      case "list":
        return Effect.map(driver.list(at(call[1])), (children) => children.map((c) => `${c.name} ${c.type}`).sort())
      case "makeDirectory":
        return Effect.asVoid(driver.makeDirectory(at(call[1]), call[2]))
      case "removeDirectory":
      case "unlink":
        return Effect.asVoid(driver[call[0]](at(call[1])))
      case "readLink":
      case "realPath":
        return driver[call[0]](at(call[1]))
      case "rename":
      case "link":
        return Effect.asVoid(driver[call[0]](at(call[1]), at(call[2])))
      case "copyFile":
        // The shortcut is for regular files only.
        return Effect.flatMap(driver.stat(at(call[1])), ({ type }) =>
          type === "File" ? Effect.asVoid(driver.copyFile!(at(call[1]), at(call[2]))) : Effect.void,
        )
      case "symlink":
        return Effect.asVoid(driver.symlink(targetIn(sandbox, call[1]), at(call[2])))
      case "access":
        return Effect.asVoid(driver.access(at(call[1]), call[2]))
      case "chmod":
        return Effect.asVoid(driver.chmod(on(call[1]), call[2]))
      case "chown":
        return Effect.asVoid(driver.chown(on(call[1]), call[2], { followLinks: call[3] }))
      case "utimes": {
        const times = { atime: new Date(call[2]), mtime: new Date(call[3]) }
        return Effect.asVoid(driver.utimes(on(call[1]), times, { followLinks: call[4] }))
      }
      case "readFile":
        return Effect.map(readWhole(driver, at(call[1])), digest)
      case "writeFile":
        return Effect.asVoid(writeWhole(driver, at(call[1]), bytesFor(call[2], writes++), call[3]))
    }
  }

  return Effect.acquireRelease(
    Effect.succeed({ apply: (call: Call) => outcome(perform(call)), finish: treeOf(driver, sandbox.top, detail) }),
    () => Effect.forEach(opened, (handle) => outcome(driver.close(handle))),
  )
}
