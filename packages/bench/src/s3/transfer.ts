/** Does the one transfer of `file` that its arguments name, and prints its time and how far the process grew. */
import { GetObjectCommand } from "@aws-sdk/client-s3"
import { Upload } from "@aws-sdk/lib-storage"
import { Stream } from "effect"
import { Files } from "effect-pathkit"
import { strictEqual } from "node:assert"
import { createReadStream, statSync } from "node:fs"
import { timed } from "../race.js"
import { Bucket, client, onS3, rclone } from "./server.js"

const [direction, contender, file] = process.argv.slice(2)
const source = () => createReadStream(file, { highWaterMark: 2 ** 20 })
const requireWhole = (size: number): void => strictEqual(size, statSync(file).size)

const transfers: Record<string, Record<string, () => Promise<unknown>>> = {
  upload: {
    ours: () => onS3(Files.writeAtomic("/large", Stream.fromAsyncIterable<Uint8Array, unknown>(source(), String))),
    sdk: () => new Upload({ client, params: { Bucket, Key: "large", Body: source() } }).done(),
    rclone: () => rclone("copyto", "--ignore-times", file, "s3:large"),
  },
  download: {
    ours: () => onS3(Stream.runFold(Files.stream("/large"), 0, (size, { length }) => size + length)).then(requireWhole),
    sdk: async () => {
      const { Body } = await client.send(new GetObjectCommand({ Bucket, Key: "large" }))
      let size = 0
      for await (const { length } of Body as AsyncIterable<Uint8Array>) size += length
      requireWhole(size)
    },
    rclone: () => rclone("cat", "--discard", "s3:large"),
  },
}

await onS3(Files.exists("/large"))
const before = process.memoryUsage.rss()
const time = await timed(transfers[direction][contender])
const grown = process.resourceUsage().maxRSS / 2 ** 10 - before / 2 ** 20
requireWhole(await onS3(Files.size("/large")))
console.log(JSON.stringify({ time, grown }))
