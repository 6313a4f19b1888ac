/** Reading, changing and replacing a file as one turn. */
import { backOff } from "@pathkit/driver/concurrency/realPause"
import { readTextBytes, type ReadOptions } from "@pathkit/driver/contents/read"
import type { Driver, UploadOptions } from "@pathkit/driver/Driver"
import { recover, unless } from "@pathkit/driver/errors/recover"
import { refuse } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { followFinalLinks, realEntry } from "@pathkit/driver/paths/realPath"
import { isWithheld } from "@pathkit/driver/port/extensions"
import { originOf } from "@pathkit/driver/port/origin"
import { foldName } from "@pathkit/path/path/names"
import type { EncodingOptions } from "@pathkit/text/decode"
import * as Effect from "effect/Effect"
import { inQueue, type Queues, unlessDeadlocked } from "./fileTurns.js"
import { type Lease, type LockOptions, lost, withLease } from "./lock.js"
import { type Change, revise, type Revision, type Syntax } from "./revise.js"
import { type Upload, uploadTo } from "./upload.js"
import type { CreateOptions } from "./write.js"
import { withinLimit, writeAtomic } from "./writeAtomic.js"

export { type Change, plainText, type Syntax } from "./revise.js"

/** How `modify` reads a file, what it does if there is none, and whom it keeps out. */
export interface ModifyOptions<A> extends ReadOptions, EncodingOptions, CreateOptions {
  /** What a missing file counts as holding. Without it, a missing file is `NotFound`. */
  readonly initial?: A | undefined
  /** Hold the lock of `withLock(file)` meanwhile, so that other processes which do so lose no update. Default: `false`. */
  readonly lock?: boolean | LockOptions | undefined
}

/** One call of `modify`. */
interface Job<A, E, R> {
  readonly driver: Driver
  readonly path: string
  readonly options: ModifyOptions<A>
  readonly lease: Lease | undefined
  readonly revised: (old: Uint8Array | undefined) => Effect.Effect<Revision<A>, E | FileError, R>
}

// Not kept in the service: two fibers that each provide a layer of their own may still share one disk.
const queues: Queues = new Map()

const read = <A, E, R>(
  { options, path }: Job<A, E, R>,
  driver: Driver,
): Effect.Effect<Uint8Array | undefined, FileError> =>
  unless(options.initial === undefined ? [] : ["NotFound"], readTextBytes(driver, path, options))

const replace = <A, E, R>(job: Job<A, E, R>, bytes: Uint8Array): Effect.Effect<void, FileError> => {
  const { driver, lease, options, path } = job
  const { maxBytes, mode, parents } = options
  const written = writeAtomic(driver, path, bytes, { maxBytes, mode, parents }, lease?.fence)
  // A takeover removes the staged file first, and then the directory that held it.
  return lease ? recover(written, ["NotFound"], () => lost(path)) : written
}

const onDisk = <A, E, R>(job: Job<A, E, R>): Effect.Effect<A, E | FileError, R> =>
  Effect.gen(function* () {
    const { bytes, value } = yield* job.revised(yield* read(job, job.driver))
    yield* bytes === undefined ? (job.lease?.confirm ?? Effect.void) : replace(job, bytes)
    return value
  })

const mostTries = 100

/** Whether another writer came between, so that surely nothing was written. */
const isConflict = ({ code }: FileError): boolean => code === "EAGAIN" || code === "EEXIST" || code === "ESTALE"

const overtaken = Symbol("overtaken")

const unlessOvertaken = <A>(call: Effect.Effect<A, FileError>): Effect.Effect<A | typeof overtaken, FileError> =>
  Effect.catchAll(call, (error) => (isConflict(error) ? Effect.succeed(overtaken) : Effect.fail(error)))

/** Writes only over the version that was read, and else begins again. Without `upload`, the lock has to do that. */
const onStore = <A, E, R>(job: Job<A, E, R>, upload: Upload | undefined): Effect.Effect<A, E | FileError, R> =>
  Effect.gen(function* () {
    const { driver, lease, options, path } = job
    let version: string | undefined
    // The version is asked of the handle that the bytes come through: by the path, it could be that of other bytes.
    const noting: Driver = {
      ...driver,
      readFile: undefined,
      stat: (target) => Effect.tap(driver.stat(target), (stat) => Effect.sync(() => (version = stat.version))),
    }
    const write = (bytes: Uint8Array, condition: UploadOptions): Effect.Effect<void | typeof overtaken, FileError> =>
      upload
        ? unlessOvertaken(
            upload({ ...condition, parents: options.parents }, (send) =>
              Effect.flatMap(withinLimit(path, options.maxBytes, send)(bytes), () => lease?.confirm ?? Effect.void),
            ),
          )
        : Effect.flatMap(
            unless(["NotFound"], driver.stat(path)),
            (now): Effect.Effect<void | typeof overtaken, FileError> =>
              now?.version === condition.version ? replace(job, bytes) : Effect.succeed(overtaken),
          )
    for (let tries = 1; tries <= mostTries; tries++) {
      const old = yield* unlessOvertaken(read(job, noting))
      if (old !== overtaken) {
        const { bytes, value } = yield* job.revised(old)
        if (bytes === undefined || (yield* write(bytes, old ? { version } : { exclusive: true })) !== overtaken)
          return value
      }
      yield* backOff(tries + 2, 500)
    }
    const detail = `another writer changed it during each of ${mostTries} tries, and nothing was written; try again, or have every writer set lock`
    return yield* refuse({ operation: "modify", path }, "Busy", detail)
  })

const warned = new WeakSet<Driver>()

const warnOfWrapper = (driver: Driver, path: string): Effect.Effect<void> =>
  warned.has(driver) || !warned.add(driver)
    ? Effect.void
    : Effect.logWarning(
        `a wrapper hides the conditional writes of the store that holds ${path}, so Files.modify takes a lock instead; set lock in every program that modifies the file`,
      )

export const modify = <A, R, E, R2>(
  driver: Driver,
  path: string,
  syntax: Syntax<A, R>,
  change: Change<A, E, R2>,
  given: ModifyOptions<A> | undefined,
): Effect.Effect<A, E | FileError, R | R2> =>
  Effect.gen(function* () {
    const options = given ?? {}
    const upload = yield* uploadTo(driver, path)
    // Each write makes a new inode, so what stays the same from turn to turn is the name that the links end at.
    const { found, target } = yield* followFinalLinks(driver, path)
    const key = foldName(originOf(driver, yield* realEntry(driver, target)), driver.rules)
    const isHidden = !upload && (found ? found.version !== undefined : isWithheld(driver, "startUpload"))

    const turn = (lease?: Lease): Effect.Effect<A, E | FileError, R | R2> => {
      const revised = (old: Uint8Array | undefined) => {
        const revision = revise(path, old, syntax, change, options)
        return lease ? lease.guard(revision) : revision
      }
      const job = { driver, path, options, lease, revised }
      // Those with a lock need not queue for each other, and a successor must not queue for the holder that it replaced.
      return unlessDeadlocked(key, { operation: "modify", path }, (holding) =>
        inQueue(
          queues,
          key,
          lease ? "shared" : "alone",
        )(holding(upload || isHidden ? onStore(job, upload) : onDisk(job))),
      )
    }
    const { initial, lock, parents } = options
    if (!lock && !isHidden) return yield* turn()
    if (!lock) yield* warnOfWrapper(driver, path)
    const terms = { parents: parents && initial !== undefined, ...(typeof lock === "object" && lock) }
    return yield* withLease(driver, path, terms, turn)
  })
