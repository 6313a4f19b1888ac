/** Work on many small objects, whose cost is its requests. */
import * as S3 from "@aws-sdk/client-s3"
import { Effect, Stream } from "effect"
import { Files, Filter, Walker } from "effect-pathkit"
import { strictEqual } from "node:assert"
import type { Finding } from "../group.js"
import { median, timed } from "../race.js"
import { Bucket, client, onS3, rclone } from "./server.js"

type Contenders = Readonly<Record<string, () => Promise<unknown>>>

/** The median time of each, over three rounds. All must give the same. */
const compare = async (work: string, contenders: Contenders, before?: () => Promise<unknown>): Promise<Finding> => {
  const all = Object.entries(contenders).map(([name, run]) => ({ name, run, times: [] as Array<number> }))
  const results = new Set()
  for (let round = 0; round < 3; round++) {
    for (const { run, times } of all) {
      await before?.()
      times.push(await timed(async () => results.add(await run())))
    }
  }
  strictEqual(results.size, 1, `${work}: the contenders disagree`)
  return [work, all.map(({ name, times }) => `${name} ${Math.round(median(times))} ms`).join(", ")]
}

const treeOf = (root: string, directories: number): Array<string> =>
  Array.from({ length: directories * 10 }, (_, index) => `${root}/d${index % directories}/f${index}`)

const each = (keys: ReadonlyArray<string>, work: (key: string) => Promise<unknown>): Promise<void> =>
  Effect.runPromise(Effect.forEach(keys, (key) => Effect.promise(() => work(key)), { concurrency: 8, discard: true }))

const put = (Key: string): Promise<unknown> => client.send(new S3.PutObjectCommand({ Bucket, Key, Body: Key }))
const pages = (Prefix: string) => S3.paginateListObjectsV2({ client }, { Bucket, Prefix })

export async function* small(): AsyncGenerator<Finding> {
  const tree = treeOf("tree", 1000)
  await each(tree, put)
  const some = tree.slice(0, 200)
  yield compare("S3: read 200 small files", {
    ours: () => each(some, (key) => onS3(Files.readText(`/${key}`))),
    SDK: () =>
      each(some, async (Key) =>
        (await client.send(new S3.GetObjectCommand({ Bucket, Key }))).Body!.transformToString(),
      ),
  })
  yield compare("S3: write 200 small files", {
    ours: () => each(some, (key) => onS3(Files.writeText(`/${key}`, key))),
    SDK: () => each(some, put),
  })
  yield compare("S3: walk 1,000 directories of 10 files, with sizes", {
    ours: () => onS3(Stream.runCount(Walker.files("/tree", { filter: Filter.size({ min: 1 }) }))),
    SDK: async () => {
      let count = 0
      for await (const { Contents = [] } of pages("tree/")) count += Contents.filter(({ Size }) => Size).length
      return count
    },
    rclone: async () => {
      const flags = ["-R", "--files-only", "--fast-list", "--min-size=1B", "--use-server-modtime"]
      return (await rclone("lsf", ...flags, "s3:tree")).split("\n").length - 1
    },
  })
  const removers: Contenders = {
    ours: () => onS3(Files.remove("/doomed", { recursive: true })),
    SDK: async () => {
      for await (const { Contents = [] } of pages("doomed/")) {
        const Delete = { Quiet: true, Objects: Contents.map(({ Key }) => ({ Key })) }
        await client.send(new S3.DeleteObjectsCommand({ Bucket, Delete }))
      }
    },
    rclone: async () => void (await rclone("purge", "s3:doomed")),
  }
  yield compare("S3: remove 50 directories of 10 files", removers, async () => {
    strictEqual(await onS3(Files.exists("/doomed")), false)
    await each(treeOf("doomed", 50), put)
  })
}
