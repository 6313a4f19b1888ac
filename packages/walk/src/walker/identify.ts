/** The types that a listing does not tell. */
import type { Child, Driver, Stat } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"
import { hasVanished } from "../filter/probe.js"

/** A child, with what a closer look has found. One that still has no type has vanished. */
export interface Found extends Child {
  readonly stat?: Stat | undefined
  /** Whether it is a link, and `type` is that of its target. */
  readonly followed?: boolean | undefined
  /** Why its type, or that of its target, is not known. */
  readonly error?: FileError | undefined
}

export const isUnclear = ({ type }: Child, followLinks: boolean): boolean =>
  type === undefined || (followLinks && type === "SymbolicLink")

const identify = (driver: Driver, directory: string, child: Found, followLinks: boolean): Effect.Effect<Found> => {
  const { name, type } = child
  const followed = type !== undefined
  return Effect.matchEffect(followed ? driver.stat(directory + name) : driver.lstat(directory + name), {
    onFailure: (error) => Effect.succeed(hasVanished(error) ? child : { name, type: type ?? "Unknown", error }),
    onSuccess: (stat) => {
      const found = { name, type: stat.type, stat, followed }
      return !followed && isUnclear(found, followLinks)
        ? identify(driver, directory, found, followLinks)
        : Effect.succeed(found)
    },
  })
}

/** How a listing's calls are bounded. */
export interface Limit {
  readonly concurrency: number
  readonly limited?: (<A>(call: Effect.Effect<A>) => Effect.Effect<A>) | undefined
}

/** `children`, in their order, with a `stat` for each that is unclear. `directory` ends in `/`. */
export const identifyAll = (
  driver: Driver,
  directory: string,
  children: ReadonlyArray<Child>,
  followLinks: boolean,
  { concurrency, limited = (call) => call }: Limit,
): Effect.Effect<ReadonlyArray<Found>> => {
  const unclear = children.filter((child) => isUnclear(child, followLinks))
  if (unclear.length === 0) return Effect.succeed(children)
  return Effect.map(
    Effect.forEach(unclear, (child) => limited(identify(driver, directory, child, followLinks)), { concurrency }),
    (found) => {
      let index = 0
      return children.map((child) => (isUnclear(child, followLinks) ? found[index++] : child))
    },
  )
}
