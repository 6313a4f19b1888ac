/**
 * The real filesystem, straight on `node:fs`.
 *
 * @module
 */
import * as Fs from "@pathkit/services/Fs"
import type * as Layer from "effect/Layer"
import { makeDriver } from "./driver.js"

// One for the process, as the disk is: what keeps fibers from racing each other is held for each driver.
const driver = makeDriver()

/**
 * Every service, on the disk of this machine and under its path rules. Runs on Node and on Bun.
 *
 * @example
 * await Effect.runPromise(Files.exists(".").pipe(Effect.provide(NodeFs.layer))) // true
 */
export const layer: Layer.Layer<Fs.Services> = Fs.layer(driver)
