/** Making, renewing and removing claims. Nothing here renames, links or sets a time, so every back end can do it. */
import { writeWhole } from "@pathkit/driver/contents/write"
import type { Driver, Stat } from "@pathkit/driver/Driver"
import { ifPresent, unless } from "@pathkit/driver/errors/recover"
import { refuse } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { exclusively, withOpened } from "@pathkit/driver/handles/opened"
import { parentOf } from "@pathkit/driver/paths/locate"
import * as Effect from "effect/Effect"
import { imitate } from "../attributes.js"
import { remove } from "../remove.js"
import { type Claim, heartbeatOf, type Listing, parseListing } from "./format.js"

type Call<A = void> = Effect.Effect<A, FileError>

/** Where one lock is kept. */
export interface Site {
  readonly driver: Driver
  readonly directory: string
  /** An object store has times for files alone, so there a claim is a file. */
  readonly isStore: boolean
  /** The directory above, if other users can write there: they must be able to succeed a holder that has died. */
  readonly sharedLike: Stat | undefined
}

export const sharedParent = (driver: Driver, directory: string): Call<Stat | undefined> =>
  driver.rules === "windows"
    ? Effect.succeed(undefined)
    : Effect.map(Effect.all([ifPresent(driver.stat(parentOf(directory))), driver.user]), ([parent, { uid }]) =>
        parent && (parent.uid !== uid || (parent.mode & 0o022) !== 0) ? parent : undefined,
      )

export const makeDirectory = ({ driver, sharedLike }: Site, path: string): Call =>
  Effect.flatMap(driver.makeDirectory(path), () =>
    sharedLike === undefined
      ? Effect.void
      : // By a handle, since one of those users could put a link at the name.
        Effect.ignore(
          withOpened(driver, path, { noFollow: true }, (handle) =>
            Effect.flatMap(driver.stat(handle), ({ type }) =>
              type === "Directory" ? imitate(driver, handle, sharedLike, { owner: true }) : Effect.void,
            ),
          ),
        ),
  )

export const list = ({ directory, driver }: Site): Call<Listing> =>
  Effect.flatMap(driver.list(directory), (children) => {
    const listing = parseListing(
      directory,
      children.map(({ name }) => name),
    )
    if (listing.foreign === undefined) return Effect.succeed(listing)
    const detail = `${directory} holds ${listing.foreign}, a lock of a later format; upgrade effect-pathkit, or remove it if its holder has ended`
    return refuse({ operation: "lock", path: directory }, "Unsupported", detail)
  })

export const stake = (site: Site, { path }: Claim): Call =>
  site.isStore ? writeWhole(site.driver, path, new Uint8Array(), exclusively(undefined)) : makeDirectory(site, path)

/** The size changes with `count`, so that a beat shows even where times are coarse or missing. */
export const beat = (driver: Driver, claim: Claim, count: number): Call =>
  writeWhole(driver, heartbeatOf(claim), new Uint8Array(count % 256).fill(0x2e), {
    write: true,
    create: true,
    truncate: true,
    noFollow: true,
  })

/** Once this has succeeded, nothing that was staged in the claim can be put in place. */
export const removeClaim = (driver: Driver, { path }: Claim): Call =>
  remove(driver, path, { recursive: true, force: true })

/** Removes one's own claim, and the lock's directory unless another has come. */
export const withdraw = ({ directory, driver, isStore }: Site, claim: Claim, hasBeaten: boolean): Call =>
  Effect.gen(function* () {
    if (hasBeaten) yield* Effect.ignore(driver.unlink(heartbeatOf(claim)))
    const quickly = unless(["NotFound"], isStore ? driver.unlink(claim.path) : driver.removeDirectory(claim.path))
    yield* Effect.catchAll(quickly, () => removeClaim(driver, claim))
    yield* Effect.ignore(driver.removeDirectory(directory))
  })
