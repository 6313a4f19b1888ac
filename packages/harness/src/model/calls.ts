/** Random calls of a `Driver`, as plain data. */
import type { Access, OpenOptions, Owner } from "@pathkit/driver/Driver"
import type { Random } from "../random.js"
import { type PathOptions, paths } from "./sandbox.js"

/** A path relative to the sandbox's root, or the slot of a handle. */
export type Target = string | number

export type Call =
  | readonly ["open", path: string, options: OpenOptions, slot: number]
  | readonly ["close" | "sync", slot: number]
  | readonly ["read", slot: number, length: number, position: number | undefined]
  | readonly ["write", slot: number, length: number, position: number | undefined]
  | readonly ["truncate", slot: number, size: number]
  | readonly ["stat", target: Target]
  | readonly ["lstat" | "list" | "removeDirectory" | "unlink" | "readLink" | "realPath" | "readFile", path: string]
  | readonly ["makeDirectory", path: string, mode: number | undefined]
  | readonly ["rename" | "link" | "copyFile", from: string, to: string]
  | readonly ["symlink", target: string, path: string]
  | readonly ["access", path: string, access: Access]
  | readonly ["chmod", target: Target, mode: number]
  | readonly ["chown", target: Target, owner: Owner, followLinks: boolean]
  | readonly ["utimes", target: Target, atime: number, mtime: number, followLinks: boolean]
  | readonly ["writeFile", path: string, length: number, options: OpenOptions]

export interface CallOptions extends PathOptions {
  /** The calls that are never made. */
  readonly without?: ReadonlyArray<Call[0]>
  /** What `chown` chooses from. */
  readonly ids: ReadonlyArray<number>
  /** What is there at the start. A directory ends in `/`. */
  readonly present: ReadonlyArray<string>
}

const modes = [0o755, 0o755, 0o777, 0o700, 0o644, 0o600, 0o555, 0o333, 0o111, 0o070, 0, 0o1777, 0o2775, 0o6755, 0o2644]
const sizes = [0, 1, 3, 10, 100, 4095, 4096, 4097, 9000]

/** The path at which a call that succeeded may have made something. */
const madeBy = (call: Call): string | undefined => {
  if (call[0] === "open" || call[0] === "writeFile" || call[0] === "makeDirectory") return call[1]
  return ["rename", "link", "copyFile", "symlink"].includes(call[0]) ? (call[2] as string) : undefined
}

export const calls =
  (options: CallOptions) =>
  (random: Random): ((lastResult: unknown) => Call) => {
    const { chance, pick } = random
    const { fresh, old, remember, target: linkTarget } = paths(random, options)
    for (const path of options.present) remember(path, path.endsWith("/"))

    const either = (): string => (chance(0.6) ? fresh() : old())
    const slot = (): number => random.int(3)
    const target = (): Target => (chance(0.2) ? slot() : old())
    const mode = (): number => (chance(0.9) ? pick(modes) : random.int(0o10000))
    const maybe = <A>(probability: number, value: A): A | undefined => (chance(probability) ? value : undefined)
    const time = (): number => 1000 * random.int(1e9)
    const flags = (chances: Record<string, number>): Record<string, true> =>
      Object.fromEntries(Object.entries(chances).flatMap(([flag, odds]) => (chance(odds) ? [[flag, true]] : [])))
    const opening = (): OpenOptions => ({
      ...flags({ read: 0.6, write: 0.6, append: 0.15, create: 0.4, exclusive: 0.15, truncate: 0.15, noFollow: 0.1 }),
      ...(chance(0.2) && { mode: mode() }),
    })

    const weighted: ReadonlyArray<readonly [number, () => Call]> = [
      [8, () => ["open", chance(0.3) ? fresh() : old(), opening(), slot()]],
      [1, () => ["close", slot()]],
      [1, () => ["sync", slot()]],
      [5, () => ["read", slot(), 1 + pick(sizes), maybe(0.5, pick(sizes))]],
      [6, () => ["write", slot(), 1 + pick(sizes), maybe(0.5, pick(sizes))]],
      [2, () => ["truncate", slot(), pick(sizes)]],
      [4, () => ["stat", target()]],
      [3, () => ["lstat", old()]],
      [3, () => ["list", old()]],
      [8, () => ["makeDirectory", fresh(), maybe(0.2, mode())]],
      [3, () => ["removeDirectory", old()]],
      [3, () => ["unlink", old()]],
      [10, () => ["rename", old(), either()]],
      [4, () => ["link", old(), fresh()]],
      [6, () => ["symlink", linkTarget(), fresh()]],
      [2, () => ["readLink", old()]],
      [3, () => ["realPath", old()]],
      [2, () => ["access", old(), flags({ read: 0.4, write: 0.4, execute: 0.4 })]],
      [4, () => ["chmod", target(), mode()]],
      [
        2,
        () => [
          "chown",
          target(),
          { uid: maybe(0.5, pick(options.ids)), gid: maybe(0.5, pick(options.ids)) },
          chance(0.7),
        ],
      ],
      [4, () => ["utimes", target(), time(), time(), chance(0.7)]],
      [3, () => ["readFile", old()]],
      [6, () => ["writeFile", either(), pick(sizes), { ...opening(), write: true, create: true }]],
      [2, () => ["copyFile", old(), fresh()]],
    ]
    const draws = weighted.flatMap(([weight, draw]) => Array.from({ length: weight }, () => draw))

    let last: Call | undefined
    return (lastResult) => {
      const made = last && !(lastResult as { code?: string } | undefined)?.code ? madeBy(last) : undefined
      if (made !== undefined) remember(made, last?.[0] === "makeDirectory" || (last?.[0] === "rename" && chance(0.4)))
      do last = pick(draws)()
      while (options.without?.includes(last[0]))
      return last
    }
  }
