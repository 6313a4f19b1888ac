/** The model that holds `MemoryFs` against the real disk. */
import type { Driver, User } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { makeDriver as makeMemoryDriver } from "@pathkit/memory/driver"
import { directory, file, type Fixture, symlink } from "@pathkit/memory/fixture/nodes"
import { write } from "@pathkit/memory/fixture/write"
import { makeDriver as makeNodeDriver } from "@pathkit/node/driver"
import * as Effect from "effect/Effect"
import { readFileSync, statfsSync } from "node:fs"
import { tmpdir } from "node:os"
import { type Call, type CallOptions, calls } from "./calls.js"
import type { Model } from "./differential.js"
import { type Detail, driverSide } from "./driverSide.js"
import { type Sandbox, sandbox } from "./sandbox.js"

const old = { mtime: new Date(1e12) }

/** What every sequence starts from. With `stranger`, part of it belongs to that other user and group. */
export const startingTree = (stranger?: number): Fixture => {
  const theirs = { ...old, uid: stranger, gid: stranger }
  return {
    a: directory({ a: file("x".repeat(5000), old), b: directory({ c: file("deep", old) }, old) }, old),
    b: file("text", old),
    c: symlink("a/b"),
    d: directory(
      { a: file("shared", { ...theirs, mode: 0o666 }), b: directory({}, theirs) },
      { ...theirs, mode: 0o1777 },
    ),
    e: directory(
      { a: file("run", { ...theirs, mode: 0o6777 }), b: file("theirs", theirs) },
      { ...theirs, mode: 0o2777 },
    ),
  }
}

export const callsOn = (user: User, options: Partial<CallOptions> = {}): Model<Call>["generate"] =>
  calls({
    ids: [user.uid, user.gid, 4321, ...user.groups],
    present: ["a/b/c", "a/b/", "a/a", "a/", "c", "d/a", "d/b/", "d/", "e/a", "e/b", "e/"],
    ...options,
  })

/** A filesystem in memory with the sandbox's directories, and `tree` in its root. */
export const memoryTwin = (box: Sandbox, user: User, tree: Fixture): Effect.Effect<Driver, FileError> =>
  makeMemoryDriver({ [box.top]: directory({}, { mode: 0o700 }), [box.root]: tree }, user)

const isExt4 = (): boolean => statfsSync(tmpdir()).type === 0xef53

/** Whether this machine refuses a hard link to another's file, as `MemoryFs` does. */
const protectsLinks = (): boolean => readFileSync("/proc/sys/fs/protected_hardlinks", "utf8").startsWith("1")

export interface TwinOptions {
  /** Compares `atime` too. The temporary directory must be mounted with `relatime`, and nothing else may read it. */
  readonly accessTimes?: boolean
  /**
   * For a process of root that runs nothing else: makes the calls with this effective uid and gid, among the files of
   * another user.
   */
  readonly actAs?: number
}

const become = (id: number): void => {
  process.seteuid!(0)
  process.setegid!(id)
  process.seteuid!(id)
}

export const twin = ({ accessTimes = false, actAs }: TwinOptions = {}): Model<Call> => {
  const disk = makeNodeDriver()
  const own = Effect.runSync(disk.user)
  const user =
    actAs === undefined ? own : { ...own, uid: actAs, gid: actAs, groups: own.groups.filter((id) => id !== 0) }
  const tree = startingTree(own.uid === 0 ? 4321 : undefined)
  const detail: Detail = { accessTimes, directoryLinks: isExt4() }
  // access(2) asks about the real uid, which stays root's.
  const without: Array<Call[0]> = actAs === undefined ? [] : protectsLinks() ? ["access"] : ["access", "link"]
  const acting = <A, E, R>(id: number | undefined, effect: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
    id === undefined
      ? effect
      : Effect.acquireUseRelease(
          Effect.sync(() => become(id)),
          () => effect,
          () => Effect.sync(() => become(0)),
        )

  return {
    generate: callsOn(user, { without }),
    sides: Effect.gen(function* () {
      const box = yield* acting(actAs, sandbox)
      yield* acting(actAs, write(disk, box.root.slice(0, -1), startingTree()))
      if (own.uid === 0) yield* write(disk, box.root.slice(0, -1), { d: tree.d, e: tree.e })
      const memory = yield* memoryTwin(box, user, tree)
      const real = yield* driverSide(disk, box, detail)
      const actual = yield* driverSide(memory, box, detail)
      if (actAs !== undefined)
        yield* Effect.acquireRelease(
          Effect.sync(() => become(actAs)),
          () => Effect.sync(() => become(0)),
        )
      return { expected: real, actual }
    }),
  }
}
