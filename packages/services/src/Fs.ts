/**
 * The set of services that every back end and every wrapper provides.
 *
 * @module
 */
import * as FileSystem from "@effect/platform/FileSystem"
import * as StandardPath from "@effect/platform/Path"
import { Driver } from "@pathkit/driver/Driver"
import { Files } from "@pathkit/files/Files"
import { makeFiles } from "@pathkit/files/files/make"
import { rulesSetting } from "@pathkit/path/path/rules"
import { Walker } from "@pathkit/walk/Walker"
import { makeWalker } from "@pathkit/walk/walker/make"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { makeFileSystem } from "./standard/fileSystem.js"
import { makeStandardPath } from "./standard/path.js"

export type { DirInput, FileInput, PathInput, TextError } from "@pathkit/driver/paths/input"

/** Ours, and the standard `FileSystem` and `Path`, so that other people's Effect code runs on the same filesystem. */
export type Services = Walker | Files | Driver | FileSystem.FileSystem | StandardPath.Path

const services = (driver: Driver): Effect.Effect<Context.Context<Services>> =>
  Effect.map(makeStandardPath(driver), (path) =>
    rulesSetting
      .context(driver.rules)
      .pipe(
        Context.add(Driver, driver),
        Context.add(Files, makeFiles(driver)),
        Context.add(Walker, makeWalker(driver)),
        Context.add(FileSystem.FileSystem, makeFileSystem(driver)),
        Context.add(StandardPath.Path, path),
      ),
  )

/**
 * Every service on one driver, or on the driver that an effect makes each time the layer is built. The layer also sets
 * the path rules of the program that it serves to the driver's.
 *
 * @example
 * // A wrapper asks for the driver below it.
 * const neverSyncs = Fs.layer(
 *   Effect.map(Driver.Driver, (driver) => Driver.make({ ...Driver.steps(driver), sync: () => Effect.void })),
 * )
 */
export const layer = <E = never, R = never>(
  driver: Driver | Effect.Effect<Driver, E, R>,
): Layer.Layer<Services, E, Exclude<R, Scope.Scope>> =>
  Layer.scopedContext(Effect.flatMap(Effect.isEffect(driver) ? driver : Effect.succeed(driver), services))
