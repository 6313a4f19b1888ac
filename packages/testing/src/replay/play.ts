/** The driver that answers from a recording. */
import type { Child, Driver, WatchEvent } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { nameOf } from "@pathkit/driver/paths/locate"
import { answering, operations } from "@pathkit/driver/port/calls"
import { standingAlone } from "@pathkit/driver/port/origin"
import type * as Path from "@pathkit/path/Path"
import { asAbsDir } from "@pathkit/path/path/brands"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import type * as Live from "../intercept/call.js"
import { errorFor } from "../intercept/call.js"
import { describeCall } from "../intercept/describe.js"
import type { Answer } from "../intercept/intercept.js"
import { Archive } from "./archive.js"
import { decodeBytes, decodeStat } from "./decode.js"
import { encodeCall } from "./encode.js"
import { Ledger } from "./ledger.js"
import { createdBy, mapNames } from "./randomNames.js"
import { type Bytes, type Call, type Event, type Failure, isChange, type Recording } from "./recording.js"

type Translate = (text: string) => string

const failureOf = ({ code, destination, detail, operation, path, reason }: Failure, translate: Translate): FileError =>
  new FileError({
    reason,
    operation,
    path: translate(path),
    ...(destination !== undefined && { destination: translate(destination) }),
    ...(code !== undefined && { code }),
    ...(detail !== undefined && { detail }),
  })

class Player {
  private readonly archive: Archive
  private readonly ledger = new Ledger()
  /** The random names of this run, by those of the recorded one; and the other way. */
  private readonly liveNames = new Map<string, string>()
  private readonly recordedNames = new Map<string, string>()
  private lastHandle = 0
  private changes = 0
  private readonly waiting = new Set<() => void>()

  constructor(private readonly calls: ReadonlyArray<Call>) {
    this.archive = new Archive(calls)
  }

  answer(live: Live.Call): ReturnType<Answer> {
    const { archive, ledger } = this
    const call = encodeCall(live)
    if (call.handle !== undefined && !ledger.isOpen(call.handle)) return Effect.fail(errorFor(live, "EBADF"))
    const key = ledger.keyOf(call)
    const succeed = (result: unknown, count: number = 0): Effect.Effect<unknown> => {
      ledger.settle(call, key, count)
      return Effect.succeed(result)
    }

    const asRecorded = (path: string): string => mapNames(path, (name) => this.recordedNames.get(name))
    const paths = {
      path: asRecorded(call.path),
      ...(call.destination && { destination: asRecorded(call.destination) }),
    }
    const found = isChange(call)
      ? archive.takeChange(key, paths, ledger.standingOf(call))
      : // Fibers that all found a directory missing, and raced to make it, may now come one after another.
        (archive.takeAnswer(key, paths) ?? archive.takeAgain(ledger.keyBeforeMade(call)))
    if (found === undefined) {
      if (call.operation === "close") return succeed(undefined)
      const bytes =
        call.operation === "read" && archive.read(ledger.contentsOf(call), ledger.offsetOf(call), call.length!)
      return bytes ? succeed(bytes, bytes.length) : Effect.fail(this.unrecorded(live, call))
    }

    const translate = this.translator(found, call)
    const { error, operation, result } = found
    if (live.operation === "watch" && result !== undefined) {
      return Effect.sync(() => {
        live.args[1]?.onReady?.()
        return this.events(found, translate)
      })
    }
    if (error) {
      ledger.settle(call, key, undefined)
      return Effect.fail(failureOf(error, translate))
    }
    if (isChange(call)) this.changed()
    switch (operation) {
      case "open":
        return succeed({ id: ++this.lastHandle, path: call.path }, this.lastHandle)
      case "read": {
        const bytes = decodeBytes(result as Bytes)
        return succeed(bytes, bytes.length)
      }
      case "write":
        return succeed(result, result as number)
      case "stat":
      case "lstat":
        return succeed(decodeStat(result))
      case "list":
        return succeed(
          (result as Array<Child>).map((child) => ({
            ...child,
            name: translate(child.name),
            ...(child.stat && { stat: decodeStat(child.stat) }),
          })),
        )
      case "readLink":
      case "realPath":
        return succeed(translate(result as string))
      default:
        return succeed(call.extension && result)
    }
  }

  /** Puts this run's random names into a recorded answer. */
  private translator(found: Call, call: Call): Translate {
    const [made, making] = [createdBy(found), createdBy(call)].map((path) => nameOf(path ?? ""))
    if (made !== making && !this.recordedNames.has(making)) {
      this.liveNames.set(made, making)
      this.recordedNames.set(making, made)
    }
    const [before, now] = [found, call].map(({ destination = "", path }) => `${path}/${destination}`.split("/"))
    return (text) => mapNames(text, (name) => now[before.indexOf(name)] ?? this.liveNames.get(name))
  }

  private changed(): void {
    this.changes++
    // Later, so that the change is in the ledger before a watcher acts on it.
    for (const wake of this.waiting) queueMicrotask(wake)
  }

  /** Each event waits for the changes that came before it, and then the stream stays open, as a watch does. */
  private events({ error, result }: Call, translate: Translate): Stream.Stream<WatchEvent, FileError> {
    const due = (after: number): Effect.Effect<void> =>
      Effect.async((resume) => {
        const wake = (): void => {
          if (this.changes >= after && this.waiting.delete(wake)) resume(Effect.void)
        }
        this.waiting.add(wake)
        wake()
        return Effect.sync(() => void this.waiting.delete(wake))
      })
    return Stream.concat(
      Stream.mapEffect(Stream.fromIterable(result as Array<Event>), ({ after, path, type }) =>
        Effect.map(due(after), () => ({ type, path: translate(path) })),
      ),
      error ? Stream.fail(failureOf(error, translate)) : Stream.never,
    )
  }

  private unrecorded(live: Live.Call, { destination, operation, path }: Call): FileError {
    const isNear = this.calls.some((call) => call.operation === operation && call.path === path)
    const near = isNear ? ` (it has this ${operation} with other arguments, fewer times, or around other changes)` : ""
    const detail = `the call "${describeCall(live)}" was not recorded${near}; if the program has changed, record it again`
    // Programs pass over `NotFound` and `Unsupported`, and this must not be passed over.
    return new FileError({ reason: "Unknown", operation, path, destination, detail })
  }
}

export const play = ({ calls, traits }: Recording): Driver => {
  const { boundary, cwd, extensions = [], lacks, rules, temporary, user } = traits
  const directory = (trait: string | Failure): Effect.Effect<Path.AbsDir, FileError> =>
    typeof trait === "string" ? Effect.succeed(asAbsDir(trait)) : Effect.fail(failureOf(trait, String))
  const player = new Player(calls)
  return standingAlone(
    answering(
      {
        rules,
        lacks,
        cwd: directory(cwd),
        temporary: directory(temporary),
        user: Effect.succeed(user),
        boundary: boundary === undefined ? undefined : asAbsDir(boundary),
      },
      [...operations, ...extensions],
      (call) => player.answer(call),
    ),
  )
}
