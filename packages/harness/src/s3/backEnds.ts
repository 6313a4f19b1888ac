import * as Path from "@pathkit/path/Path"
import * as S3Fs from "@pathkit/s3/S3Fs"
import * as Effect from "effect/Effect"
import { randomUUID } from "node:crypto"
import { type BackEnd, backEnd } from "../backEnds.js"
import { clientOf, servers } from "./servers.js"

/** A back end on each server. A tree has no links or modes there. */
export const s3BackEnds: ReadonlyArray<BackEnd> = servers.map((server) =>
  backEnd(
    server.name,
    Effect.sync(() => Path.absDir(`/${randomUUID()}/` as "/root/")),
    S3Fs.layer({ bucket: server.bucket, prefix: "trees", client: clientOf(server) }),
  ),
)
