/** The servers that `npm run test:s3` has started, and a part of a bucket for each test. */
import * as S3 from "@aws-sdk/client-s3"
import * as S3Fs from "@pathkit/s3/S3Fs"
import { randomUUID } from "node:crypto"

export interface Server {
  readonly name: "MinIO" | "SeaweedFS"
  readonly endpoint: string
  readonly bucket: string
  readonly credentials: { readonly accessKeyId: string; readonly secretAccessKey: string }
}

if (!process.env.PATHKIT_S3) throw new Error("This needs servers: run it through npm run test:s3")

export const servers: ReadonlyArray<Server> = JSON.parse(process.env.PATHKIT_S3)

export const [minio] = servers

export const clientOf = ({ credentials, endpoint }: Server, config?: S3.S3ClientConfig): S3.S3Client =>
  new S3.S3Client({ endpoint, credentials, region: "us-east-1", forcePathStyle: true, ...config })

/** For a process that is to find `server` by itself: the SDK's default client does, and so does rclone's remote `s3:`. */
export const environmentOf = ({ credentials, endpoint }: Server): NodeJS.ProcessEnv => ({
  ...process.env,
  AWS_ENDPOINT_URL: endpoint,
  AWS_REGION: "us-east-1",
  AWS_ACCESS_KEY_ID: credentials.accessKeyId,
  AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey,
  RCLONE_CONFIG: "",
  RCLONE_CONFIG_S3_TYPE: "s3",
  RCLONE_CONFIG_S3_PROVIDER: "Other",
  RCLONE_CONFIG_S3_ENDPOINT: endpoint,
  RCLONE_CONFIG_S3_ACCESS_KEY_ID: credentials.accessKeyId,
  RCLONE_CONFIG_S3_SECRET_ACCESS_KEY: credentials.secretAccessKey,
})

/** One call of the SDK's, such as `"PutObject"`. */
export interface Request {
  readonly name: string
  readonly input: Record<string, any> // eslint-disable-line @typescript-eslint/no-explicit-any
  /** Its answer, once that has come. */
  output?: Request["input"]
}

/** Stands between the SDK's caller and the server. `send` passes the request on, with `input` in place of its own. */
export type Interceptor = (
  request: Request,
  send: (input?: Request["input"]) => Promise<Request["input"]>,
) => Promise<Request["input"]>

/** An empty prefix on `server`. Each build of `layer` is like another machine on it. */
export const storeOn = (server: Server, config?: S3.S3ClientConfig) => {
  const { bucket } = server
  const prefix = randomUUID()
  // Without a limit, the SDK would wait for ever for a server that drops a request.
  const requestHandler = { requestTimeout: 20_000, throwOnRequestTimeout: true }
  const [client, direct] = [clientOf(server, config), clientOf(server, { requestHandler })]
  const requests: Array<Request> = []
  const intercept = (interceptor: Interceptor): void =>
    client.middlewareStack.add(
      (next, context) => async (args) => {
        const request = { name: context.commandName!.replace("Command", ""), input: args.input }
        const output = await interceptor(request, async (input = args.input) => (await next({ input })).output)
        return { output: output as never, response: {} }
      },
      { step: "initialize" },
    )
  intercept(async (request, send) => {
    requests.push(request)
    return (request.output = await send())
  })
  const at = (key: string) => ({ Bucket: bucket, Key: `${prefix}/${key}` })

  return {
    options: { bucket, prefix, client },
    layer: S3Fs.layer({ bucket, prefix, client }),
    /** All that `client` has been asked for. */
    requests,
    intercept,
    /** The bucket as another tool sees it. */
    raw: {
      client: direct,
      at,
      put: async (objects: Record<string, string | Uint8Array>): Promise<void> => {
        const rest = Object.entries(objects).reverse()
        const worker = async (): Promise<void> => {
          for (let next = rest.pop(); next; next = rest.pop()) {
            await direct.send(new S3.PutObjectCommand({ ...at(next[0]), Body: Buffer.from(next[1]) }))
          }
        }
        await Promise.all(Array.from({ length: 8 }, worker))
      },
      get: async (key: string): Promise<Buffer> =>
        Buffer.from(await (await direct.send(new S3.GetObjectCommand(at(key)))).Body!.transformToByteArray()),
      keys: async (): Promise<Array<string>> => {
        const keys: Array<string> = []
        for await (const page of S3.paginateListObjectsV2(
          { client: direct },
          { Bucket: bucket, Prefix: `${prefix}/` },
        )) {
          keys.push(...(page.Contents ?? []).map(({ Key }) => Key!.slice(prefix.length + 1)))
        }
        return keys.sort()
      },
      /** The uploads to `key` that are neither completed nor aborted. MinIO lists them only by their whole key. */
      unfinished: async (key: string): Promise<number> =>
        (await direct.send(new S3.ListMultipartUploadsCommand({ Bucket: bucket, Prefix: at(key).Key }))).Uploads
          ?.length ?? 0,
    },
  }
}

export type Store = ReturnType<typeof storeOn>
