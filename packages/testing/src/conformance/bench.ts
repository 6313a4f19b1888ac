/** What a case of the suite is written with. */
import type { Driver, Feature, Handle, OpenOptions, Stat, User } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import type * as Path from "@pathkit/path/Path"
import { decodeBytes, encodeText } from "@pathkit/path/path/bytes"
import * as Effect from "effect/Effect"

/** Fails with the driver's error, or with a sentence about what differed. */
export type Step<A = unknown> = Effect.Effect<A, FileError | string>

export type Steps = ReadonlyArray<Step>

/** What decides whether a case applies. */
export interface Setting {
  readonly driver: Driver
  readonly user: User
  readonly capacity: number | undefined
}

export interface Case {
  readonly name: string
  readonly needs?: ReadonlyArray<Feature>
  /** The rules under which it holds. Default: all. */
  readonly rules?: ReadonlyArray<Path.Rules>
  /** Any other reason to skip it. */
  readonly skip?: (setting: Setting) => string | false
  readonly steps: (bench: Bench) => Steps
}

/** A driver and an empty directory. Names are relative to that directory. */
export interface Bench extends Setting {
  /** The same driver without shortcuts, whose calls are logged for the message. */
  readonly fs: Driver
  readonly at: (name: string) => string
  readonly directory: (name: string) => Step
  readonly put: (name: string, text: string) => Step
  readonly opened: (name: string, options: OpenOptions, use?: (handle: Handle) => Steps) => Step
  /** Writes all of `text`, however little each call takes. */
  readonly write: (handle: Handle, text: string, position?: number) => Step
  /** Reads `length` bytes or to the end, however little each call gives. */
  readonly read: (handle: Handle, length: number, position?: number) => Step<string>
  readonly holds: (name: string, text: string) => Step
  readonly lists: (name: string, names: ReadonlyArray<string>) => Step
  readonly missing: (name: string) => Step
}

export const inTurn = (steps: Steps): Step => Effect.all(steps, { discard: true })

/** Steps that depend on a result. */
export const given = <A>(step: Step<A>, next: (value: A) => Steps): Step =>
  Effect.flatMap(step, (value) => inTurn(next(value)))

export const equal = (what: string, actual: unknown, expected: unknown): Step =>
  Effect.suspend(() => {
    const [found, wanted] = [actual, expected].map((value) => String(JSON.stringify(value)))
    return found === wanted
      ? Effect.void
      : Effect.fail(`${what} is ${found.slice(0, 200)}, not ${wanted.slice(0, 200)}`)
  })

export const gives = <A>(step: Step<A>, expected: A): Step =>
  Effect.flatMap(step, (actual) => equal("the result", actual, expected))

export const has = (step: Step<Stat>, expected: Partial<Stat>): Step =>
  given(step, (stat) => Object.entries(expected).map(([key, value]) => equal(key, stat[key as keyof Stat], value)))

export const failure = (step: Step): Step<FileError> =>
  Effect.matchEffect(step, {
    onFailure: (error) => (typeof error === "string" ? Effect.fail(error) : Effect.succeed(error)),
    onSuccess: () => Effect.fail("the call succeeded, but must fail"),
  })

export const fails = (step: Step, code: string): Step =>
  Effect.matchEffect(step, {
    onFailure: (error) =>
      typeof error === "string"
        ? Effect.fail(error)
        : inTurn([
            equal("the code", error.code, code),
            equal("the reason", error.reason, FileError.fromCode(code, error).reason),
          ]),
    onSuccess: () => Effect.fail(`the call succeeded, but must fail with ${code}`),
  })

const writeAll = (fs: Driver, handle: Handle, bytes: Uint8Array, position: number | undefined): Step =>
  Effect.flatMap(fs.write(handle, bytes, position), (count) => {
    if (count === bytes.length) return Effect.void
    if (!(count > 0 && count < bytes.length)) return Effect.fail(`write took ${count} of ${bytes.length} bytes`)
    return writeAll(fs, handle, bytes.subarray(count), position === undefined ? undefined : position + count)
  })

const readUpTo = (fs: Driver, handle: Handle, length: number, position: number | undefined): Step<string> =>
  Effect.gen(function* () {
    const all = new Uint8Array(length)
    let count = 0
    while (count < length) {
      const bytes = yield* fs.read(handle, length - count, position === undefined ? undefined : position + count)
      if (bytes.length === 0) break
      if (bytes.length > length - count) return yield* Effect.fail("read gave more bytes than were asked for")
      all.set(bytes, count)
      count += bytes.length
    }
    return decodeBytes(all.subarray(0, count))
  })

export const makeBench = (setting: Setting, fs: Driver, root: string): Bench => {
  const at: Bench["at"] = (name) => (name === "" ? root : `${root}/${name}`)
  const write: Bench["write"] = (handle, text, position) => writeAll(fs, handle, encodeText(text), position)
  const read: Bench["read"] = (handle, length, position) => readUpTo(fs, handle, length, position)
  const opened: Bench["opened"] = (name, options, use = () => []) =>
    Effect.acquireUseRelease(
      fs.open(at(name), options),
      (handle) => inTurn(use(handle)),
      (handle) => Effect.exit(setting.driver.close(handle)),
    )
  return {
    ...setting,
    fs,
    at,
    write,
    read,
    opened,
    directory: (name) => fs.makeDirectory(at(name)),
    put: (name, text) => opened(name, { write: true, create: true, truncate: true }, (handle) => [write(handle, text)]),
    holds: (name, text) => opened(name, {}, (handle) => [gives(read(handle, encodeText(text).length + 64), text)]),
    lists: (name, names) =>
      given(fs.list(at(name)), (children) => [
        equal("the listing", children.map((child) => child.name).sort(), [...names].sort()),
      ]),
    missing: (name) => fails(fs.lstat(at(name)), "ENOENT"),
  }
}
