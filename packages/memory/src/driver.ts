import * as Driver from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { extend } from "@pathkit/driver/port/extensions"
import { standingAlone } from "@pathkit/driver/port/origin"
import { asAbsDir } from "@pathkit/path/path/brands"
import * as Clocks from "@pathkit/seam/Clocks"
import * as Effect from "effect/Effect"
import type { Fixture } from "./fixture/nodes.js"
import { copyFile, openFile, readAll, writeAll } from "./volume/handles.js"
import { list } from "./volume/names.js"
import type { Options } from "./volume/options.js"
import { type Call, primitives } from "./volume/primitives.js"
import { attempt, errorOf, Refusal } from "./volume/refusal.js"
import { resolve } from "./volume/resolve.js"
import { seed } from "./volume/seed.js"
import type { Volume } from "./volume/volume.js"
import { listening } from "./volume/watch.js"
import { likeWindows } from "./windows.js"

/** A wrapper spreads the driver below it, and so carries the table along under this key. */
export const volumeKey: unique symbol = Symbol.for("effect-pathkit/MemoryFs/volume")

export const volumeOf = (driver: Driver.Driver): Volume | undefined =>
  (driver as { readonly [volumeKey]?: Volume })[volumeKey]

const driverOn = (volume: Volume): Driver.Driver => {
  const timed = <A, E>(body: () => Effect.Effect<A, E>): Effect.Effect<A, E> =>
    Clocks.withNow((now) => {
      volume.now = now
      return body()
    })
  const call: Call = (operation, path, body, destination) => timed(() => attempt(operation, path, body, destination))

  const whole = <A>(
    operation: string,
    path: string,
    options: Driver.OpenOptions | undefined,
    use: (file: ReturnType<typeof openFile>) => A,
  ): Effect.Effect<A, FileError> =>
    timed(() => {
      let failing = "open"
      try {
        const file = openFile(volume, path, options)
        failing = operation
        return Effect.succeed(use(file))
      } catch (thrown) {
        return Effect.fail(errorOf(thrown, failing, path))
      }
    })

  /** One step for a whole batch, in which a failure takes its result's place. */
  const each = <A>(operation: string, paths: ReadonlyArray<string>, body: (path: string) => A) =>
    timed(() =>
      Effect.succeed(
        paths.map((path): A | FileError => {
          try {
            return body(path)
          } catch (thrown) {
            return errorOf(thrown, operation, path)
          }
        }),
      ),
    )

  const readSmall = (path: string, limit: number): Uint8Array => {
    const file = openFile(volume, path)
    if (file.inode.type !== "File" || file.inode.contents.size > limit) throw new Refusal("EFBIG")
    return readAll(volume, file)
  }

  const calls = primitives(volume, call)
  const driver = Driver.make({
    ...(volume.rules === "windows" ? likeWindows(volume, calls) : calls),
    rules: volume.rules,
    cwd: Effect.succeed(volume.cwd),
    temporary: Effect.succeed(asAbsDir(volume.rules === "windows" ? "C:/Temp/" : "/tmp/")),
    user: Effect.succeed(volume.user),
    listMany: (paths) => each("list", paths, (path) => list(volume, path)),
    readFile: (path) => whole("read", path, undefined, (file) => readAll(volume, file)),
    writeFile: (path, bytes, options) => whole("write", path, options, (file) => writeAll(volume, file, bytes)),
    copyFile: (from, to) => call("copyFile", from, () => copyFile(volume, from, to), to),
  })
  const listen = listening(volume)
  const extended = extend(standingAlone(driver), {
    listen: (path, listener) => call("watch", path, () => listen(path, listener)),
    statMany: (paths, { followLinks = true } = {}) =>
      each(followLinks ? "stat" : "lstat", paths, (path) => volume.stat(resolve(volume, path, followLinks))),
    readMany: (paths, limit) => each("open", paths, (path) => readSmall(path, limit)),
  })
  return Object.assign(extended, { [volumeKey]: volume })
}

/** A driver on a new filesystem that holds `fixture`, each time that the effect is run. */
export const makeDriver = (fixture: Fixture = {}, options: Options = {}): Effect.Effect<Driver.Driver, FileError> =>
  Clocks.withNow((now) => attempt("build", "/", () => driverOn(seed(fixture, options, now))))
