/** Effect's own Node back end, and other people's code that runs on the standard services. */
import * as Config from "effect4/Config"
import * as ConfigProvider from "effect4/ConfigProvider"
import * as Effect from "effect4/Effect"
import * as NodeFileSystem from "../../../seam-v4/node_modules/@effect/platform-node-shared/dist/NodeFileSystem.js"

export * as FileSystem from "effect4/FileSystem"
export * as StandardPath from "effect4/Path"
export * as KeyValueStore from "effect4/persistence/KeyValueStore"

export const version: number = 4

export const nodeFileSystem = NodeFileSystem.layer

export const fromDotEnv = (path: string, name: string) =>
  Effect.flatMap(ConfigProvider.fromDotEnv({ path }), (provider) => Config.String(name).parse(provider))
