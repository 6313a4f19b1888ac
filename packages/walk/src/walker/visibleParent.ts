import type { Driver } from "@pathkit/driver/Driver"
import { isRoot, parentOf } from "@pathkit/driver/paths/locate"
import * as Effect from "effect/Effect"

/** The parent of a settled directory, or `undefined` at the top of all that the driver lets a program see. */
export const visibleParent = (driver: Driver, directory: string): Effect.Effect<string | undefined> => {
  if (isRoot(directory)) return Effect.succeed(undefined)
  const parent = parentOf(directory)
  if (driver.boundary === undefined) return Effect.succeed(parent)
  // The boundary may be spelled through other links, so the driver is asked and no text is compared.
  return Effect.match(driver.stat(parent), {
    onFailure: ({ reason }) => (reason === "Escape" ? undefined : parent),
    onSuccess: () => parent,
  })
}
