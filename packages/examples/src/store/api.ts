/** The store's HTTP interface, and how the library's errors appear in it. */
import { HttpApi, HttpApiEndpoint, HttpApiGroup, HttpApiSchema } from "@effect/platform"
import { Schema } from "effect"
import { ErrorSchema, type FileError, PathSchema } from "effect-pathkit"

/** A `FileError` names the server's own paths, so a client gets only its reason, and these words. */
const refusals = {
  InvalidName: [400, "a name in the path is too long, or is one that this store cannot hold"],
  Escape: [403, "the path leads out of the store"],
  NotFound: [404, "there is no such document"],
  AlreadyExists: [409, "that name is taken"],
  IsADirectory: [409, "that name is a folder's"],
  NotADirectory: [409, "a folder in the path is a document"],
  TooLarge: [413, "the document is over the size limit"],
  NoSpace: [507, "the store is full"],
  Unknown: [500, "the store failed"],
} as const

export interface Refusal {
  readonly reason: string
  readonly message: string
}

export const refusalOf = (error: FileError): Refusal => {
  const reason = error.reason in refusals ? (error.reason as keyof typeof refusals) : "Unknown"
  return { reason, message: refusals[reason][1] }
}

const Refusal: Schema.Schema<Refusal> = Schema.Union(
  ...Object.entries(refusals).map(([reason, [status]]) =>
    Schema.Struct({
      reason: Schema.String.pipe(Schema.filter((text) => text === reason)),
      message: Schema.String,
    }).annotations(HttpApiSchema.annotations({ status })),
  ),
)

// Text that is no relative file, such as "../x", never reaches a handler: it is a 400 with the `PathError`'s message.
const At = Schema.Struct({ path: PathSchema.RelFile })
const Move = Schema.Struct({ from: PathSchema.RelFile, to: PathSchema.RelFile })
const Search = Schema.Struct({ glob: Schema.optionalWith(Schema.String, { default: () => "**" }) })

const documents = HttpApiGroup.make("documents")
  .add(HttpApiEndpoint.put("upload", "/document").setUrlParams(At))
  .add(HttpApiEndpoint.get("download", "/document").setUrlParams(At).addSuccess(HttpApiSchema.Uint8Array()))
  .add(HttpApiEndpoint.del("remove", "/document").setUrlParams(At))
  .add(HttpApiEndpoint.post("move", "/move").setPayload(Move))
  .add(
    HttpApiEndpoint.get("list", "/documents")
      .setUrlParams(Search)
      .addSuccess(HttpApiSchema.Text({ contentType: "application/x-ndjson" }))
      .addError(ErrorSchema.PathError, { status: 400 }),
  )
  .addError(Refusal)

export class Api extends HttpApi.make("store").add(documents) {}
