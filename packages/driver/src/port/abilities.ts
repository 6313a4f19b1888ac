/** What a driver can do at one path, which under `Mount` is not what it can do at another. */
import * as Effect from "effect/Effect"
import type { Driver } from "./driver.js"
import { extension, type Extensions } from "./extensions.js"
import type { Feature } from "./values.js"

/** `extension`, unless the back end that holds `path` has no such call. `path` need not exist. */
export const extensionAt = <Name extends keyof Extensions>(
  driver: Driver,
  name: Name,
  _path: string,
): Effect.Effect<Extensions[Name] | undefined> => Effect.succeed(extension(driver, name))

/** What the back end that holds `path` cannot store. `path` need not exist. */
export const lacksAt = (driver: Driver, _path: string): Effect.Effect<ReadonlyArray<Feature>> =>
  Effect.succeed(driver.lacks)
