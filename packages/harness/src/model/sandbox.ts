/**
 * Random paths and link targets that cannot lead out of a temporary directory, whatever is renamed or linked.
 *
 * The root lies `padding` directories deep in it. No generated name is that of a padding directory, so those never
 * move. A path holds at most two `..` and a target at most one, an absolute target starts at the root, and the system
 * follows at most 40 links in one path. So no path climbs more than 42 levels above the root.
 */
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { mkdirSync } from "node:fs"
import type { Random } from "../random.js"
import { temporaryDirectory } from "../temporaryDirectory.js"

const padding = "_/".repeat(44)

export interface Sandbox {
  /** The temporary directory. Ends in `/`. */
  readonly top: string
  /** Where generated paths start. Ends in `/`. */
  readonly root: string
}

export const sandboxAt = (top: string): Sandbox => ({ top, root: top + padding })

/** A new sandbox on the real disk. */
export const sandbox: Effect.Effect<Sandbox, never, Scope.Scope> = Effect.map(temporaryDirectory, (top) => {
  mkdirSync(top + padding, { recursive: true })
  return sandboxAt(top)
})

/** The text that a generated target stands for: `/` there means the root. */
export const targetIn = ({ root }: Sandbox, target: string): string =>
  target.startsWith("/") ? root + target.slice(1) : target

export interface Paths {
  /** Relative to the root. Mostly one that was remembered. */
  readonly old: () => string
  /** Relative to the root. Mostly a name in a directory that was remembered. */
  readonly fresh: () => string
  /** Give it to `targetIn`. */
  readonly target: () => string
  /** Notes that something was made at `path`. */
  readonly remember: (path: string, isDirectory?: boolean) => void
}

export interface PathOptions {
  /** Whether `.`, `..` and a final `/` are used. Default: `true`. */
  readonly dots?: boolean
  /** Names that are used now and then. Default: long ones, and ones that JavaScript objects know. */
  readonly oddNames?: ReadonlyArray<string>
}

const names = ["a", "b", "c", "d", "e"]
const oddities = ["__proto__", "é", "n".repeat(255), "é".repeat(128)]

const climbs = (path: string): number => path.split("/").filter((name) => name === "..").length

export const paths = (random: Random, { dots = true, oddNames = oddities }: PathOptions = {}): Paths => {
  const known = ["a", "b"]
  const directories = [""]
  const recent = (list: ReadonlyArray<string>): string => random.pick(random.chance(0.6) ? list.slice(-4) : list)
  const name = (): string => random.pick(oddNames.length > 0 && random.chance(0.03) ? oddNames : names)
  const twist = (path: string): string =>
    dots && random.chance(0.15)
      ? path + random.pick(["/", "/", "/.", "/..", `/../${name()}`, `//${name()}`, "/./"])
      : path
  const limited = (most: number, draw: () => string) => (): string => {
    for (;;) {
      const path = draw()
      if (climbs(path) <= most) return path
    }
  }
  const fresh = (): string => (random.chance(0.85) ? recent(directories) : `${recent(known)}/`) + name()
  const old = (): string => (random.chance(0.85) ? recent(known) : fresh())
  return {
    old: limited(2, () => twist(old())),
    fresh: limited(2, () => twist(fresh())),
    target: limited(1, () =>
      twist(random.pick([name(), name(), old(), `/${old()}`, ...(dots ? [`../${name()}`, "..", "."] : [])])),
    ),
    remember: (path, isDirectory) => {
      if (climbs(path) > 1) return
      const bare = path.replace(/\/+$/, "")
      known.push(bare)
      if (isDirectory) directories.push(`${bare}/`)
    },
  }
}
