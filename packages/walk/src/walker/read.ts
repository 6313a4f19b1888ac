/** Reading a batch of directories. */
import type { Child } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"
import { hasVanished } from "../filter/probe.js"
import { decideDescent } from "./descend.js"
import { Directory, type Item } from "./directory.js"
import { expand } from "./expand.js"
import { flatListing } from "./flatListing.js"
import { identifyAll, isUnclear } from "./identify.js"
import { readRules, ruleNames } from "./ignoreFiles.js"
import type { ReadAhead } from "./readAhead.js"
import { sorted } from "./sorted.js"
import { reported, Step, type Walk, type Work } from "./walk.js"

type Listing = ReadonlyArray<Child>

const pathOf = ({ entry }: Directory): string => entry.path

/** Whether the listing tells all that there is to know, as nearly all do. */
const isPlain = (children: Listing, followLinks: boolean, watched: ReadonlyArray<string>): boolean => {
  for (let index = 0; index < children.length; index++) {
    const child = children[index]
    if (isUnclear(child, followLinks) || (watched.length > 0 && watched.includes(child.name))) return false
  }
  return true
}

/** Completes each directory that needs no further call, and gives the others. */
const completePlain = (
  walk: Walk,
  readAhead: ReadAhead,
  watched: ReadonlyArray<string>,
  directories: ReadonlyArray<Directory>,
  listings: ReadonlyArray<Listing | FileError>,
): Array<[Directory, Listing]> => {
  const others: Array<[Directory, Listing]> = []
  for (let index = 0; index < listings.length; index++) {
    const directory = directories[index]
    const listing = listings[index]
    if (listing instanceof FileError) {
      const vanished = directory.parent !== undefined && hasVanished(listing)
      readAhead.complete(directory, vanished ? [] : [reported(walk, listing)])
      continue
    }
    directory.size = listing.length
    const children = walk.plan.order === "any" ? listing : sorted(listing)
    if (directory.linked || !isPlain(children, walk.plan.followLinks, watched)) others.push([directory, children])
    else readAhead.complete(directory, expand(walk, directory, children, directory.exclusions))
  }
  return others
}

/** The job that reads a batch and completes each of its directories. It never fails: errors become their items. */
export const makeRead = (
  walk: Walk,
  readAhead: ReadAhead,
  device: number | undefined,
): ((batch: ReadonlyArray<Directory>) => Work) => {
  const { driver, limited, plan } = walk
  const { concurrency, followLinks } = plan
  const listMany = flatListing(driver)
  const watched = ruleNames(plan)

  const examine = (directory: Directory, listing: ReadonlyArray<Child>): Work =>
    Effect.gen(function* () {
      const { path } = directory.entry
      const children = yield* identifyAll(driver, path, listing, followLinks, { concurrency, limited })
      const { exclusions, steps } = yield* readRules(walk, path, children, directory.exclusions)
      const items: Array<Item> = [...steps, ...expand(walk, directory, children, exclusions)]
      // A link that closes a loop is not emitted, so that must be known before the items are.
      const linked = items.filter((item): item is Directory => item instanceof Directory && item.linked)
      yield* decideDescent(walk, linked, device)
      readAhead.complete(directory, items)
    })

  const list = (directories: ReadonlyArray<Directory>): Work =>
    Effect.flatMap(listMany(directories.map(pathOf)), (listings) => {
      const further = completePlain(walk, readAhead, watched, directories, listings).map((rest) => examine(...rest))
      return further.length === 0 ? Effect.void : Effect.all(further, { concurrency, discard: true })
    })

  const listEntered = (batch: ReadonlyArray<Directory>): Work => {
    const entered: Array<Directory> = []
    for (const directory of batch) {
      const { descent } = directory
      if (descent === true) entered.push(directory)
      else readAhead.complete(directory, descent instanceof Step ? [descent] : [])
    }
    return entered.length === 0 ? Effect.void : list(entered)
  }

  return (batch) =>
    Effect.catchAllCause(
      Effect.suspend(() => Effect.flatMap(decideDescent(walk, batch, device), () => listEntered(batch))),
      // Only a driver's defect gets here. Left in this fiber, it would keep the consumer waiting for ever.
      (cause) =>
        Effect.sync(() => {
          const items = [new Step(Effect.failCause(cause))]
          for (const directory of batch) if (directory.items === undefined) readAhead.complete(directory, items)
        }),
    )
}
