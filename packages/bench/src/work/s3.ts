import { execFileSync } from "node:child_process"
import { randomBytes } from "node:crypto"
import { appendFileSync } from "node:fs"
import { join } from "node:path"
import { fileURLToPath } from "node:url"
import { withServers } from "../../../../scripts/s3/servers.js"
import { type Finding, type Groups, scratch } from "../group.js"
import { median, type Result } from "../race.js"

type Work = () => AsyncIterable<Result | Finding>

/** Each transfer has a process of its own, so that its peak of memory is its own. */
async function* large(): AsyncGenerator<Result | Finding> {
  const file = join(scratch, "gibibyte")
  for (let count = 0; count < 64; count++) appendFileSync(file, randomBytes(2 ** 24))
  const program = ["--no-warnings", "--import=tsx", fileURLToPath(new URL("../s3/transfer.ts", import.meta.url))]
  for (const [direction, peer] of Object.entries({ upload: "@aws-sdk/lib-storage", download: "GetObject" })) {
    const transfer = (contender: string): { time: number; grown: number } =>
      JSON.parse(execFileSync(process.execPath, [...program, direction, contender, file], { encoding: "utf8" }))
    const rounds = Array.from({ length: 3 }, () => ["ours", "sdk", "rclone"].map(transfer))
    const [ourTime, peerTime, rclone] = [0, 1, 2].map((index) => median(rounds.map((round) => round[index].time)))
    const [ours, theirs] = [0, 1].map((index) => Math.round(Math.max(...rounds.map((round) => round[index].grown))))
    const work = `S3: ${direction} 1 GiB`
    yield { work, target: 1.2, ourTime, peer, peerTime }
    yield [work, `${ours} MiB more memory (target 150), ${peer} ${theirs} MiB; rclone takes ${Math.round(rclone)} ms`]
  }
}

const onMinio = (work: Work): Work =>
  async function* () {
    yield* await withServers(
      async (environment) => {
        process.env = environment
        const found: Array<Result | Finding> = []
        for await (const one of work()) found.push(one)
        return found
      },
      ["MinIO"],
    )
  }

export const groups: Groups = {
  s3: onMinio(async function* () {
    yield* (await import("../s3/small.js")).small()
  }),
  "s3-large": onMinio(large),
}
