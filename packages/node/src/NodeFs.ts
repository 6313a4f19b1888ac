/**
 * The real filesystem, straight on `node:fs`.
 *
 * @module
 */
import * as Fs from "@pathkit/services/Fs"
import type * as Layer from "effect/Layer"
import { blocking } from "./blocking.js"
import { makeDriver } from "./driver.js"
import { thisHost } from "./host.js"

// One for the process, as the disk is: what keeps fibers from racing each other is held for each driver.
const driver = makeDriver()

/**
 * Every service, on the disk of this machine and under its path rules. Runs on Node and on Bun.
 *
 * @example
 * await Effect.runPromise(Files.exists(".").pipe(Effect.provide(NodeFs.layer))) // true
 */
export const layer: Layer.Layer<Fs.Services> = Fs.layer(driver)

/**
 * The services and results of `layer`, for command-line tools, builds and tests. It makes its system calls on the
 * calling thread, which spares a round trip to the thread pool for each, and gives the event loop a turn every few
 * milliseconds; so it too needs `runPromise`. A slow disk stalls the whole process: a server should keep to `layer`.
 *
 * @example
 * await Effect.runPromise(Files.exists(".").pipe(Effect.provide(NodeFs.layerBlocking))) // true
 */
export const layerBlocking: Layer.Layer<Fs.Services> = Fs.layer(makeDriver(blocking(thisHost)))
