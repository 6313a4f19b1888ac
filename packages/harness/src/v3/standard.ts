/** Effect's own Node back end, and other people's code that runs on the standard services. */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as PlatformConfigProvider from "@effect/platform/PlatformConfigProvider"
import * as Config from "effect/Config"
import * as Effect from "effect/Effect"

export * as FileSystem from "@effect/platform/FileSystem"
export * as KeyValueStore from "@effect/platform/KeyValueStore"
export * as StandardPath from "@effect/platform/Path"

export const version: number = 3

export const nodeFileSystem = NodeFileSystem.layer

export const fromDotEnv = (path: string, name: string) =>
  Effect.flatMap(PlatformConfigProvider.fromDotEnv(path), (provider) => provider.load(Config.string(name)))
