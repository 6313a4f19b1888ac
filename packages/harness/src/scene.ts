/** What the tests of `Files` share. */
import * as Driver from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Files from "@pathkit/files/Files"
import * as Fixture from "@pathkit/memory/Fixture"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as NodeFs from "@pathkit/node/NodeFs"
import type * as Path from "@pathkit/path/Path"
import * as Fs from "@pathkit/services/Fs"
import * as Faults from "@pathkit/testing/Faults"
import { Effect, Layer } from "effect"
import { type BackEnd, backEnd, backEnds } from "./backEnds.js"
import { temporaryDirectory } from "./temporaryDirectory.js"

type Steps = Generator<any, void, any> // eslint-disable-line @typescript-eslint/no-explicit-any

const run = (steps: () => Steps) => Effect.gen(steps) as Effect.Effect<void, unknown, Fs.Services>

const scene = ({ name, withTree }: BackEnd) => ({
  name,
  /** Runs `body` with a new directory that holds `tree` as its working directory. */
  inTree: (tree: Fixture.Fixture, body: (root: Path.AbsDir) => Steps) =>
    withTree(tree, (root) => Files.withCwd(root)(run(() => body(root)))),
})

const stepByStep = backEnd("disk, without shortcuts", temporaryDirectory, Layer.provide(Faults.layer([]), NodeFs.layer))

/** Every back end, and the disk once more by its primitives alone, so that both ways must agree. */
export const scenes = [...backEnds, stepByStep].map(scene)

export const inMemory = (fixture: Fixture.Fixture, options: MemoryFs.Options, body: () => Steps) =>
  Effect.provide(run(body), MemoryFs.layer(fixture, options))

/** What the working directory holds. */
export const tree = Fixture.read("./")

export const failure = <A, E, R>(call: Effect.Effect<A, E, R>) =>
  Effect.map(Effect.flip(call), (error) => error as FileError)

export const reason = <A, E, R>(call: Effect.Effect<A, E, R>) => Effect.map(failure(call), (error) => error.reason)

export const modeOf = (path: string) => Effect.map(Files.stat(path), ({ mode }) => mode)

export const withFaults = (...rules: Array<Faults.Rule>) => Effect.provide(Faults.layer(rules))

/** Runs an effect on the driver below, with some of its primitives replaced. */
export const withDriver = (change: (driver: Driver.Driver) => Partial<Driver.Driver>) =>
  Effect.provide(
    Fs.layer(Effect.map(Driver.Driver, (driver) => Driver.make({ ...Driver.steps(driver), ...change(driver) }))),
  )

/** Counts the handles that are open under `watched`, and the most that ever were. */
export const handleCounter = () => {
  const count = { open: 0, most: 0 }
  const watched = withDriver((driver) => ({
    open: (path, options) =>
      Effect.tap(driver.open(path, options), () =>
        Effect.sync(() => (count.most = Math.max(count.most, ++count.open))),
      ),
    close: (handle) => Effect.suspend(() => (count.open--, driver.close(handle))),
  }))
  return { count, watched }
}

export const bytes = (...parts: Array<string | Array<number> | Uint8Array>) =>
  new Uint8Array(
    Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part) : Uint8Array.from(part)))),
  )
