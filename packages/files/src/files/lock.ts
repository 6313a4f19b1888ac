/** Locks between processes, kept as files beside what they lock. */
import type { Driver } from "@pathkit/driver/Driver"
import { recover } from "@pathkit/driver/errors/recover"
import { refuse, restate, type Subject } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { isRoot, parentOf } from "@pathkit/driver/paths/locate"
import type { ParentsOptions } from "@pathkit/driver/paths/makeDirectories"
import { followFinalLinks, realEntry } from "@pathkit/driver/paths/realPath"
import { extensionAt } from "@pathkit/driver/port/abilities"
import { originOf } from "@pathkit/driver/port/origin"
import { duration, flag, optionsProblem, rule, type Rules } from "@pathkit/driver/service/options"
import { foldName } from "@pathkit/path/path/names"
import * as Clock from "effect/Clock"
import * as Deferred from "effect/Deferred"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import { makeDurableDirectories } from "./durability.js"
import { inQueue, type Queues, unlessDeadlocked } from "./fileTurns.js"
import { acquire, release, stillHeld, type Terms } from "./lock/acquire.js"
import { beat, sharedParent, type Site } from "./lock/claims.js"
import { type Claim, lockDirectory } from "./lock/format.js"
import { supervised } from "./lock/supervised.js"

/** How long to wait for a lock, and how long others wait for its holder. */
export interface LockOptions extends ParentsOptions {
  /** Past this, the call is `Busy`. With 0, it takes the lock only if it is free or stale. Default: for ever. */
  readonly wait?: Duration.DurationInput | undefined
  /** How long this holder may give no sign of life before another succeeds it. Default: 10 seconds. */
  readonly stale?: Duration.DurationInput | undefined
}

/** A lock that is held. */
export interface Lease {
  /** On a disk, a directory that a takeover removes with all that is in it. */
  readonly fence: string
  /** Runs `work`, but interrupts it and is `Busy` if the lock is lost meanwhile. */
  readonly guard: <A, E, R>(work: Effect.Effect<A, E, R>) => Effect.Effect<A, E | FileError, R>
  /** `Busy` if the lock has been taken over. */
  readonly confirm: Effect.Effect<void, FileError>
}

const millis = (input: Duration.DurationInput): number => Math.ceil(Duration.toMillis(Duration.decode(input)))

const rules: Rules = {
  wait: duration,
  stale: rule(
    (value) => duration.accepts(value) && Number.isSafeInteger(millis(value as number)) && millis(value as number) > 0,
    'a finite duration above zero, such as "10 seconds"',
  ),
  parents: flag,
}

const beatsPerStale = 4

export const lost = (path: string): Effect.Effect<never, FileError> =>
  refuse(
    { operation: "lock", path },
    "Busy",
    "the lock was lost: this process stood still for longer than stale and was succeeded, or the lock's files were removed",
  )

/** Fibers queue for each driver, so that one of them polls. Two drivers meet on the disk, as two processes do. */
const queues = new WeakMap<Driver, Queues>()

const hold = <A, E, R>(
  site: Site,
  claim: Claim,
  subject: Subject,
  use: (lease: Lease) => Effect.Effect<A, E, R>,
): Effect.Effect<A, E, R> =>
  Effect.gen(function* () {
    const loss = yield* Deferred.make<never, FileError>()
    const confirm = Effect.catchAll(Effect.asVoid(site.driver.stat(claim.path)), ({ reason }) =>
      reason === "NotFound" || reason === "NotADirectory" ? lost(subject.path) : Effect.void,
    )
    let [beats, missed] = [0, 0]
    const renew = Effect.gen(function* () {
      yield* Effect.sleep(claim.stale / beatsPerStale)
      const failure = yield* Effect.uninterruptible(
        Effect.match(beat(site.driver, claim, ++beats), { onFailure: (error) => error, onSuccess: () => undefined }),
      )
      yield* confirm
      missed = failure ? missed + 1 : 0
      // The next beat would come too late.
      if (missed === beatsPerStale - 1)
        yield* refuse(subject, "Busy", `the lock was lost, as it could not be renewed: ${failure?.message}`)
    })
    const heart = yield* Effect.fork(
      Effect.interruptible(Effect.catchAll(Effect.forever(renew), (error) => Deferred.fail(loss, error))),
    )
    return yield* Effect.ensuring(
      Effect.suspend(() =>
        use({ fence: claim.path, confirm, guard: (work) => supervised(work, Deferred.await(loss)) }),
      ),
      Effect.flatMap(Fiber.interrupt(heart), () => release(site, claim, beats > 0)),
    )
  })

const findSite = (driver: Driver, path: string, parents: boolean | undefined): Effect.Effect<Site, FileError> =>
  Effect.gen(function* () {
    const real = yield* recover(driver.realPath(path), ["NotFound"], () =>
      Effect.flatMap(followFinalLinks(driver, path), ({ target }) => realEntry(driver, target)),
    )
    if (isRoot(real) || `${real}/` === driver.boundary) {
      const detail = "a lock is kept beside its path, and nothing is beside a root; lock a name inside it"
      return yield* refuse({ operation: "lock", path }, "InvalidArgument", detail)
    }
    if (parents) yield* makeDurableDirectories(driver, parentOf(real))
    const directory = lockDirectory(real, driver.rules)
    const isStore = (yield* extensionAt(driver, "startUpload", directory)) !== undefined
    return { driver, directory, isStore, sharedLike: isStore ? undefined : yield* sharedParent(driver, directory) }
  })

/** Runs `use` while it holds the lock of `path`. */
export const withLease = <A, E, R>(
  driver: Driver,
  path: string,
  options: LockOptions,
  use: (lease: Lease) => Effect.Effect<A, E, R>,
): Effect.Effect<A, E | FileError, R> =>
  Effect.gen(function* () {
    const subject = { operation: "lock", path }
    const problem = optionsProblem(options, rules)
    if (problem !== undefined) return yield* refuse(subject, "InvalidArgument", problem)
    const restated = Effect.mapError((error: FileError) => restate(error, subject))
    const wait = options.wait === undefined ? Infinity : millis(options.wait)
    const terms: Terms = { deadline: (yield* Clock.currentTimeMillis) + wait, stale: millis(options.stale ?? 10_000) }
    const site = yield* restated(findSite(driver, path, options.parents))
    const key = foldName(originOf(driver, site.directory), driver.rules)
    const ours = queues.get(driver) ?? (new Map() as Queues)
    queues.set(driver, ours)

    return yield* unlessDeadlocked(key, subject, (holding) => {
      let state: "queued" | "entered" | "late" = "queued"
      const tooLate = Effect.suspend(() => refuse(subject, "Busy", stillHeld))
      const locked = Effect.uninterruptibleMask((restore) =>
        Effect.flatMap(restated(acquire(site, terms, restore)), (claim) =>
          hold(site, claim, subject, (lease) => restore(holding(use(lease)))),
        ),
      )
      const enter = Effect.suspend(() => (state === "late" ? tooLate : ((state = "entered"), locked)))
      const queued = inQueue(ours, key, "alone")(enter)
      if (wait === Infinity) return queued
      // It starts second, so even with no wait it finds a free queue entered.
      const alarm = Effect.flatMap(Effect.sleep(wait), () =>
        state === "entered" ? Effect.never : ((state = "late"), tooLate),
      )
      return supervised(queued, alarm)
    })
  })

export const withLock = <A, E, R>(
  driver: Driver,
  path: string,
  options: LockOptions | undefined,
  effect: Effect.Effect<A, E, R>,
): Effect.Effect<A, E | FileError, R> =>
  withLease(driver, path, options ?? {}, ({ confirm, guard }) => Effect.tap(guard(effect), () => confirm))
