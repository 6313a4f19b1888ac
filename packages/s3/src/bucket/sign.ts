/** A URL with a signature in its query, from the client's own signer. */
import * as S3 from "@aws-sdk/client-s3"
import type { SignOptions } from "@pathkit/driver/Driver"
import type { Bucket } from "./bucket.js"

type Signer = Awaited<ReturnType<S3.S3ClientResolvedConfig["signer"]>>
type Request = Parameters<Signer["sign"]>[0]

interface Presigner {
  readonly presign: (request: Request, options: object) => Promise<Request>
}

/** The SDK builds the request for a download, which has the address. It is never sent. */
export const signedUrl = (bucket: Bucket, key: string, { method, seconds }: SignOptions): Promise<string> =>
  bucket.send(async (client, options) => {
    let url = ""
    const command = new S3.GetObjectCommand(bucket.at(key))
    command.middlewareStack.add(
      (_next, context) => async (args) => {
        const { hostname, path, port, protocol } = args.request as Request
        const host = port ? `${hostname}:${port}` : hostname
        const scheme = context.endpointV2?.properties?.authSchemes?.[0]
        const signer = (await client.config.signer(scheme && { ...scheme })) as Signer & Presigner
        const headers = { host, "X-Amz-Content-Sha256": "UNSIGNED-PAYLOAD" }
        const { query = {} } = await signer.presign(
          { method, protocol, hostname, path, headers, query: {} },
          { expiresIn: seconds, signingRegion: scheme?.signingRegion, signingService: scheme?.signingName },
        )
        url = `${protocol}//${host}${path}?${new URLSearchParams(query as Record<string, string>)}`
        return { response: {}, output: { $metadata: {} } }
      },
      { step: "build", priority: "low" },
    )
    await client.send(command, options)
    return url
  })
