/** Telling a dead holder from a live one, without comparing the clocks of two machines. */
import type { Stat } from "@pathkit/driver/Driver"
import { unless } from "@pathkit/driver/errors/recover"
import type { FileError } from "@pathkit/driver/FileError"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { beat, type Site } from "./claims.js"
import { type Claim, heartbeatOf, newClaim } from "./format.js"

/** What one waiter last saw of each claim, and since when by its own clock. */
export type Sightings = Map<string, { readonly sign: string; readonly since: number }>

const lastSign = ({ driver }: Site, claim: Claim): Effect.Effect<Stat | undefined, FileError> =>
  Effect.flatMap(unless(["NotFound"], driver.stat(heartbeatOf(claim))), (stat) =>
    stat ? Effect.succeed(stat) : unless(["NotFound"], driver.stat(claim.path)),
  )

/** Whether the filesystem's own clock, read from a new file, agrees that `claim` is stale. */
const isOldThere = (site: Site, claim: Claim): Effect.Effect<boolean, FileError> =>
  Effect.gen(function* () {
    const { directory, driver } = site
    const probe = newClaim(directory, claim.stale)
    const present = yield* Effect.ensuring(
      Effect.flatMap(beat(driver, probe, 0), () => driver.stat(heartbeatOf(probe))),
      Effect.ignore(driver.unlink(heartbeatOf(probe))),
    )
    // Only now, so that a pause of this process can only make the claim look younger.
    const sign = yield* lastSign(site, claim)
    if (sign === undefined) return true
    if (sign.type === "Directory" && present.version !== undefined) return false
    const [now, then] = [present.mtime.getTime(), sign.mtime.getTime()]
    // Times in whole seconds can put a second between two moments that are next to each other.
    const isCoarse = now % 1000 === 0 && then % 1000 === 0
    return now - then >= Math.max(claim.stale, isCoarse ? claim.stale / 2 + 1000 : 0)
  })

/** How much longer `claim` may stay silent, in milliseconds. At 0 it is stale, or gone. */
export const timeLeft = (site: Site, claim: Claim, sightings: Sightings): Effect.Effect<number, FileError> =>
  Effect.gen(function* () {
    // The clock is read before a look that ends a silence, and after one that begins it: a pause never adds to it.
    const now = yield* Clock.currentTimeMillis
    const stat = yield* lastSign(site, claim)
    if (stat === undefined) return 0
    const sign = stat.type === "File" ? `${stat.size} ${stat.mtime.getTime()}` : "no beat"
    if (sightings.get(claim.path)?.sign !== sign)
      sightings.set(claim.path, { sign, since: yield* Clock.currentTimeMillis })
    const bySight = Math.max(sightings.get(claim.path)!.since + claim.stale - now, 0)
    const byAge = stat.mtime.getTime() + claim.stale - now
    if (byAge > 0) return Math.min(bySight, byAge)
    return bySight > 0 && !(yield* isOldThere(site, claim)) ? bySight : 0
  })
