/**
 * The port that every back end implements and every wrapper decorates: about one method for each system call.
 *
 * A path here is text as the kernel takes it: absolute, with `/` between names under all rules. It may hold `.`, `..`
 * or a final `/`, which mean what they mean to the system. The services pass nothing else; relative text from other
 * callers starts at `cwd`. Results and errnos are those of Linux. No call throws, and no call keeps or shares the bytes
 * that it is given or gives.
 *
 * @module
 */
import { operations as primitives } from "./port/calls.js"
import { derive } from "./port/derive.js"
import type { Driver, MakeOptions, Operation, Primitives, Traits } from "./port/driver.js"

export * from "./port/driver.js"
export { type Abilities, extend, extension, type Extensions } from "./port/extensions.js"
export type * from "./port/values.js"

/**
 * A whole driver from its primitives.
 *
 * By default the rules are POSIX, `cwd` is the root, `sync` does nothing, `lstat` is `stat`, `listMany` calls `list`,
 * `access` reads the mode, and `realPath` follows `readLink`. Any other missing primitive fails with `Unsupported`, and
 * is named in `lacks`.
 *
 * A wrapper that spreads another driver into `options` inherits its `listMany` and shortcuts, which go past the wrapper:
 * spread `steps(driver)` instead.
 */
export const make = (options: MakeOptions): Driver => derive(options)

/**
 * `driver` without `listMany` and the shortcuts: the start of a wrapper that sees every call.
 *
 * @example
 * const neverSyncs = (driver: Driver.Driver) => Driver.make({ ...Driver.steps(driver), sync: () => Effect.void })
 */
export const steps = (driver: Driver): Primitives & Traits => {
  const { copyFile: _copyFile, listMany: _listMany, readFile: _readFile, writeFile: _writeFile, ...rest } = driver
  return rest
}

/** The name of every primitive. */
export const operations: ReadonlyArray<Operation> = primitives
