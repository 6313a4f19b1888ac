/** What a lock is called on disk. Other versions of the library read these names: docs/locks.md fixes them. */
import { childOf, nameOf, parentOf } from "@pathkit/driver/paths/locate"
import type * as Path from "@pathkit/path/Path"
import { byteLength, encodeText } from "@pathkit/path/path/bytes"
import { foldName } from "@pathkit/path/path/names"
import { freshName } from "../temporary.js"

/** A bid for a lock. Whoever has made one, and then finds no other beside it, holds the lock. */
export interface Claim {
  readonly path: string
  /** How long its maker may give no sign of life, in milliseconds. */
  readonly stale: number
}

const longestPlainName = 200

const fnv1a = (text: string): string =>
  encodeText(text)
    .reduce((hash, byte) => BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n), 0xcbf29ce484222325n)
    .toString(16)
    .padStart(16, "0")

/** The directory that holds the claims to the real path `real`. */
export const lockDirectory = (real: string, rules: Path.Rules): string => {
  const folded = foldName(nameOf(real), rules)
  const name = byteLength(folded) > longestPlainName ? fnv1a(folded) : nameOf(real)
  return childOf(parentOf(real), `.${name}.pathkit-lock`)
}

export const isLockDirectory = (name: string): boolean => name.startsWith(".") && name.endsWith(".pathkit-lock")

/** No name is used twice, so removing a claim that was judged dead can never remove a later one. */
export const newClaim = (directory: string, stale: number): Claim => ({
  path: freshName(directory, { prefix: `v1-${stale}-` }),
  stale,
})

export const heartbeatOf = ({ path }: Claim): string => `${path}.beat`

/** What a lock's directory holds. Other names, such as `.DS_Store`, mean nothing. */
export interface Listing {
  readonly claims: ReadonlyArray<Claim>
  readonly heartbeats: ReadonlyArray<string>
  /** A name in another version of the format. */
  readonly foreign: string | undefined
}

export const parseListing = (directory: string, names: ReadonlyArray<string>): Listing => {
  const ours = names.map((name) => /^v1-(\d+)-[0-9a-f]+(\.beat)?$/.exec(name)).filter((match) => match !== null)
  return {
    claims: ours.flatMap(([name, stale, beat]) =>
      beat ? [] : { path: childOf(directory, name), stale: Number(stale) },
    ),
    heartbeats: ours.flatMap(([name, , beat]) => (beat ? childOf(directory, name) : [])),
    foreign: names.find((name) => /^v(?!1-)\d+-/.test(name)),
  }
}
