/**
 * Joins several filesystems into one tree.
 *
 * @module
 */
import { Driver } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { show } from "@pathkit/driver/service/options"
import * as Fs from "@pathkit/services/Fs"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { mount } from "./mount/mount.js"

/** A layer for each mount point. Each provides a `Driver`, as every back end and wrapper does. */
export type Mounts = Readonly<Record<string, Layer.Layer<Driver, unknown, unknown>>>

/** How one of the layers can fail. */
export type ErrorOf<L> = L extends Layer.Layer<never, infer E, unknown> ? E : never

/** What one of the layers needs. */
export type ContextOf<L> = L extends Layer.Layer<never, unknown, infer R> ? R : never

type Built = Layer.Layer<Fs.Services, unknown, unknown>

/**
 * Every service, with each filesystem of `mounts` at its mount point, and all other paths on the driver below. What
 * shows at a mount point is the root of its filesystem, or the root of a `Confine`.
 *
 * Each mount is a device of its own: `rename` across two is `CrossDevice`, and `copy`, `move` and `mirror` stream across.
 * Links and `..` lead from one into another. A mount point need not exist below, is listed in its parent, and cannot be
 * removed or renamed. Child processes see no mounts.
 *
 * @example
 * const layer = Mount.layer({ "/cache": MemoryFs.layer({ "/a.txt": "a" }) }).pipe(Layer.provide(MemoryFs.layer()))
 * Effect.runPromise(Effect.provide(Files.readText("/cache/a.txt"), layer)) // "a"
 */
export const layer = <const M extends Mounts>(
  mounts: M,
): Layer.Layer<Fs.Services, FileError | ErrorOf<M[keyof M]>, Driver | ContextOf<M[keyof M]>> => {
  const invalid = (path: string, detail: string): Built =>
    Fs.layer(Effect.fail(new FileError({ reason: "InvalidArgument", operation: "mount", path, detail })))
  // Through `flatMap`, a layer that the program also uses elsewhere is still built once.
  const join = (rest: Array<[string, Mounts[string]]>, drivers: Array<[string, Driver]>): Built => {
    if (rest.length === 0) return Fs.layer(Effect.flatMap(Driver, (below) => mount(below, drivers)))
    const [[point, layer], ...others] = rest
    const notALayer = () => invalid(point, `it is given ${show(layer)}, but needs a layer such as MemoryFs.layer()`)
    if (!Layer.isLayer(layer)) return notALayer()
    return Layer.flatMap(layer, (context) => {
      const driver = Context.getOption(context, Driver)
      return driver._tag === "Some" ? join(others, [...drivers, [point, driver.value]]) : notALayer()
    })
  }
  const isRecord = typeof mounts === "object" && mounts !== null && !Array.isArray(mounts) && !Layer.isLayer(mounts)
  const joined = isRecord
    ? join(Object.entries(mounts), [])
    : invalid("the layers", 'they must be an object, such as { "/cache": MemoryFs.layer() }')
  return joined as Layer.Layer<Fs.Services, never, never>
}
