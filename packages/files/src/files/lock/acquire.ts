/**
 * Getting a lock: stake a claim, then look. Of two that do so at once, at least one sees the other and withdraws. A
 * waiter that removes a stale claim gains nothing by it, and has to stake its own like any other.
 */
import { backOff } from "@pathkit/driver/concurrency/realPause"
import { recover, unless, warnOnFailure } from "@pathkit/driver/errors/recover"
import { refuse, restate } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { parentOf } from "@pathkit/driver/paths/locate"
import { originOf } from "@pathkit/driver/port/origin"
import * as Clock from "effect/Clock"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import type { Around } from "../fileTurns.js"
import { list, makeDirectory, removeClaim, type Site, stake, withdraw } from "./claims.js"
import { type Claim, newClaim } from "./format.js"
import { type Sightings, timeLeft } from "./staleness.js"

/** How long a caller waits, and may later stay silent, in milliseconds. */
export interface Terms {
  readonly deadline: number
  readonly stale: number
}

/** One's own claim; or how long the holder may stay silent, which is 0 if the lock looks free. */
type Try = Effect.Effect<Claim | number, FileError>

export const stillHeld = "another holds it; raise wait, or try again later"

/** The waiters of this process, by lock. A release here wakes them, so that they need no clock to move. */
const waiters = new Map<string, Set<Deferred.Deferred<void>>>()

export const release = (site: Site, claim: Claim, hasBeaten: boolean): Effect.Effect<void> =>
  Effect.flatMap(warnOnFailure(withdraw(site, claim, hasBeaten)), () =>
    Effect.forEach(
      [...(waiters.get(originOf(site.driver, site.directory)) ?? [])],
      (woken) => Deferred.succeed(woken, undefined),
      { discard: true },
    ),
  )

const listening = <A, E>(
  site: Site,
  use: (released: Effect.Effect<void>) => Effect.Effect<A, E>,
): Effect.Effect<A, E> =>
  Effect.flatMap(Deferred.make<void>(), (woken) => {
    const key = originOf(site.driver, site.directory)
    const all = (waiters.get(key) ?? new Set()).add(woken)
    waiters.set(key, all)
    const leave = Effect.sync(() => all.delete(woken) && all.size === 0 && waiters.delete(key))
    return Effect.ensuring(use(Deferred.await(woken)), leave)
  })

const contend = (site: Site, stale: number): Try =>
  Effect.gen(function* () {
    const claim = newClaim(site.directory, stale)
    const giveUp = release(site, claim, false)
    const { claims, heartbeats } = yield* Effect.onError(
      Effect.flatMap(stake(site, claim), () => list(site)),
      () => giveUp,
    )
    if (claims.length !== 1 || claims[0].path !== claim.path) return yield* Effect.as(giveUp, 0)
    for (const orphan of heartbeats) yield* Effect.ignore(site.driver.unlink(orphan))
    return claim
  })

const takeOverOrWait = (site: Site, stale: number, sightings: Sightings): Try =>
  Effect.gen(function* () {
    const { claims } = yield* list(site)
    for (const path of sightings.keys()) if (!claims.some((claim) => claim.path === path)) sightings.delete(path)
    for (const claim of claims) {
      const left = yield* timeLeft(site, claim, sightings)
      if (left > 0) return left
      // Its holder has woken and staged a file.
      if (!(yield* unless(["NotEmpty"], Effect.as(removeClaim(site.driver, claim), true)))) return claim.stale
    }
    return yield* contend(site, stale)
  })

/** The directory may go at any moment; on Windows that is PermissionDenied, as is one that is not yet shared. */
const mostSlips = 20

/** To be run where interruption is masked: only its waits go through `restore`. */
export const acquire = (site: Site, { deadline, stale }: Terms, restore: Around): Effect.Effect<Claim, FileError> =>
  Effect.gen(function* () {
    const { directory, driver } = site
    const subject = { operation: "lock", path: directory }
    const sightings: Sightings = new Map()
    let [collisions, polls, slips] = [0, 0, 0]
    const forgiving = (tried: Try, reasons: ReadonlyArray<FileError["reason"]>): Try =>
      recover(tried, reasons, (error) => (++slips > mostSlips ? Effect.fail(error) : Effect.succeed(0)))

    const attempt: Try = Effect.matchEffect(makeDirectory(site, directory), {
      onSuccess: () => forgiving(contend(site, stale), ["NotFound", "PermissionDenied"]),
      onFailure: (error): Try => {
        if (error.reason === "AlreadyExists")
          return forgiving(takeOverOrWait(site, stale, sightings), ["NotFound", "PermissionDenied"])
        if (error.reason === "NotFound")
          return Effect.fail(
            restate(error, subject, `there is no directory ${parentOf(directory)}; set parents to make it`),
          )
        return forgiving(Effect.fail(error), driver.rules === "windows" ? ["PermissionDenied"] : [])
      },
    })
    const round = (released: Effect.Effect<void>): Effect.Effect<Claim | void, FileError> =>
      Effect.gen(function* () {
        const result = yield* attempt
        if (typeof result !== "number") return result
        if (result === 0) return yield* restore(backOff(++collisions, site.isStore ? 500 : 50))
        slips = 0
        const patience = deadline - (yield* Clock.currentTimeMillis)
        if (patience <= 0) return yield* refuse(subject, "Busy", stillHeld)
        const pause = Math.min(2 ** ++polls, site.isStore ? 500 : 100, result, patience)
        return yield* restore(Effect.race(Effect.interruptible(Effect.sleep(pause)), Effect.interruptible(released)))
      })
    for (;;) {
      const claim = yield* listening(site, round)
      if (claim) return claim
    }
  })
