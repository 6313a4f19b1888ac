/** What a driver can do at one path, which under `Mount` is not what it can do at another. */
import * as Effect from "effect/Effect"
import type { FileError } from "../FileError.js"
import { isRoot, parentOf } from "../paths/locate.js"
import type { Driver } from "./driver.js"
import { type Abilities, extension, type Extensions } from "./extensions.js"
import type { Feature } from "./values.js"

/** `undefined` where all paths are alike. A path that leads nowhere is judged by the nearest directory above it. */
const abilitiesAt = (driver: Driver, path: string): Effect.Effect<Abilities | undefined> => {
  const ask = extension(driver, "abilities")
  if (ask === undefined) return Effect.succeed(undefined)
  return Effect.catchAll(ask(path), () =>
    isRoot(path) || path === "" ? Effect.succeed(undefined) : abilitiesAt(driver, parentOf(path)),
  )
}

/** `extension`, unless the back end that holds `path` has no such call. `path` need not exist. */
export const extensionAt = <Name extends keyof Extensions>(
  driver: Driver,
  name: Name,
  path: string,
): Effect.Effect<Extensions[Name] | undefined> => {
  const call = extension(driver, name)
  if (call === undefined) return Effect.succeed(undefined)
  return Effect.map(abilitiesAt(driver, path), (able) => (able?.extensions.includes(name) === false ? undefined : call))
}

/** What the back end that holds `path` cannot store. `path` need not exist. */
export const lacksAt = (driver: Driver, path: string): Effect.Effect<ReadonlyArray<Feature>> =>
  Effect.map(abilitiesAt(driver, path), (able) => [...new Set([...driver.lacks, ...(able?.lacks ?? [])])])

/** Who makes the calls at `path`, which need not exist. */
export const uidAt = (driver: Driver, path: string): Effect.Effect<number, FileError> =>
  Effect.zipWith(abilitiesAt(driver, path), driver.user, (able, { uid }) => able?.uid ?? uid)
