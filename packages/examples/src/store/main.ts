import { HttpServer } from "@effect/platform"
import * as NodeHttpServer from "@effect/platform-node/NodeHttpServer"
import * as NodeRuntime from "@effect/platform-node/NodeRuntime"
import { Config, ConfigProvider, Console, Effect, Layer, Option } from "effect"
import { NodeFs } from "effect-pathkit/node"
import { S3Fs } from "effect-pathkit/s3"
import { createServer } from "node:http"
import * as Server from "./server.js"

const http = NodeHttpServer.layerConfig(createServer, {
  host: Config.succeed("127.0.0.1"),
  port: Config.withDefault(Config.port("PORT"), 3000),
})

const serve = (bucket: string | undefined) => {
  const defaults = ConfigProvider.fromJson({ STORE_DIR: bucket ? "/" : ".store" })
  return Server.layer.pipe(
    HttpServer.withLogAddress,
    Layer.provide(bucket ? S3Fs.layer({ bucket }) : NodeFs.layer),
    Layer.provide(http),
    Layer.launch,
    Effect.withConfigProvider(ConfigProvider.orElse(ConfigProvider.fromEnv(), () => defaults)),
  )
}

Config.option(Config.string("STORE_BUCKET")).pipe(
  Effect.flatMap((bucket) => serve(Option.getOrUndefined(bucket))),
  Effect.tapError((error) =>
    Console.error(`The store cannot start: ${error._tag === "ServeError" ? error.cause : error.message}`),
  ),
  NodeRuntime.runMain({ disableErrorReporting: true }),
)
