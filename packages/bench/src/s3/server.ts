/** The server that `PATHKIT_S3` names, through each of the contenders. */
import { S3Client } from "@aws-sdk/client-s3"
import { ManagedRuntime } from "effect"
import { S3Fs } from "effect-pathkit/s3"
import { execFile } from "node:child_process"
import { promisify } from "node:util"
import type { Run } from "../onDisk.js"

const [{ bucket, credentials, endpoint }] = JSON.parse(process.env.PATHKIT_S3!)

export const Bucket: string = bucket

export const client: S3Client = new S3Client({ endpoint, credentials, region: "us-east-1", forcePathStyle: true })

const runtime = ManagedRuntime.make(S3Fs.layer({ bucket, client }))

export const onS3: Run = (effect) => runtime.runPromise(effect)

const remote = [
  ...["--config=", "--s3-provider=Minio", `--s3-endpoint=${endpoint}`, "--s3-no-check-bucket"],
  ...[`--s3-access-key-id=${credentials.accessKeyId}`, `--s3-secret-access-key=${credentials.secretAccessKey}`],
]

/** What it prints. An argument that starts with `s3:` is a key. */
export const rclone = async (...args: ReadonlyArray<string>): Promise<string> => {
  const all = [...args.map((text) => text.replace(/^s3:/, `:s3:${bucket}/`)), ...remote]
  return (await promisify(execFile)("rclone", all, { maxBuffer: Infinity })).stdout
}
