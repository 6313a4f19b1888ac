import {
  HttpApiBuilder,
  type HttpRouter,
  type HttpServer,
  type HttpServerRequest,
  HttpServerResponse,
} from "@effect/platform"
import * as NodeHttpServerRequest from "@effect/platform-node/NodeHttpServerRequest"
import * as NodeStream from "@effect/platform-node/NodeStream"
import { Config, type ConfigError, Effect, identity, Layer, Stream } from "effect"
import { Confine, type Driver, type FileError, Files, PathConfig } from "effect-pathkit"
import { Api, type Refusal, refusalOf } from "./api.js"
import { makeDocuments } from "./documents.js"

const refuse = (error: FileError): Effect.Effect<never, Refusal> => {
  const refusal = refusalOf(error)
  return Effect.andThen(
    refusal.reason === "Unknown" ? Effect.logError(error.message) : Effect.void,
    Effect.fail(refusal),
  )
}

/** `request.stream` destroys the connection if it is left early, and a refused upload would get no answer. */
const bodyOf = (request: HttpServerRequest.HttpServerRequest): Stream.Stream<Uint8Array> => {
  const incoming = NodeHttpServerRequest.toIncomingMessage(request)
  return NodeStream.fromReadable(() => incoming, identity, { closeOnDone: false }).pipe(
    // It fails when the client has hung up, so there is nobody to answer.
    Stream.catchAll(() => Effect.interrupt),
    Stream.ensuring(Effect.sync(() => incoming.resume())),
  )
}

const handlers = HttpApiBuilder.group(Api, "documents", (handlers) =>
  Effect.gen(function* () {
    const documents = yield* makeDocuments(yield* Config.withDefault(Config.integer("STORE_MAX_BYTES"), 100_000_000))
    return (
      handlers
        .handleRaw("upload", ({ request, urlParams }) =>
          Effect.catchAll(documents.put(urlParams.path, bodyOf(request)), refuse),
        )
        // Not `HttpServerResponse.file`: that goes straight to node:fs, past Confine and past a filesystem in memory.
        .handle("download", ({ urlParams }) =>
          documents.get(urlParams.path).pipe(
            Effect.map((bytes) => HttpServerResponse.stream(bytes, { contentType: "application/octet-stream" })),
            Effect.catchAll(refuse),
          ),
        )
        .handle("list", ({ urlParams }) =>
          Effect.map(documents.list(urlParams.glob), (paths) =>
            HttpServerResponse.stream(Stream.encodeText(Stream.map(paths, (path) => `${JSON.stringify(path)}\n`)), {
              contentType: "application/x-ndjson",
            }),
          ),
        )
        .handle("move", ({ payload }) => Effect.catchAll(documents.move(payload.from, payload.to), refuse))
        .handle("remove", ({ urlParams }) => Effect.catchAll(documents.remove(urlParams.path), refuse))
    )
  }),
)

const confined = Layer.unwrapEffect(
  Effect.gen(function* () {
    const root = yield* PathConfig.dir("STORE_DIR")
    yield* Files.makeDirectory(root)
    return Confine.layer(root)
  }),
)

/** Serves the directory that the setting `STORE_DIR` names, on whichever filesystem and HTTP server it is given. */
export const layer: Layer.Layer<
  never,
  ConfigError.ConfigError | FileError,
  Driver.Driver | Files.Files | HttpServer.HttpServer | HttpRouter.HttpRouter.DefaultServices
> = HttpApiBuilder.serve().pipe(
  Layer.provide(HttpApiBuilder.api(Api)),
  Layer.provide(Layer.provide(handlers, confined)),
)
