import { Files } from "effect-pathkit"
import { createHash, randomBytes } from "node:crypto"
import { appendFileSync, createReadStream, rmSync } from "node:fs"
import { join } from "node:path"
import { type Groups, scratch } from "../group.js"
import { onDisk } from "../onDisk.js"
import { race, type Result } from "../race.js"

async function* hash(): AsyncGenerator<Result> {
  const file = join(scratch, "gibibyte")
  const block = randomBytes(2 ** 24)
  for (let size = 0; size < 2 ** 30; size += block.length) appendFileSync(file, block)

  const byReadStream = (): Promise<string> =>
    new Promise((resolve, reject) => {
      const digest = createHash("sha256")
      createReadStream(file)
        .on("data", (chunk) => digest.update(chunk))
        .on("end", () => resolve(digest.digest("hex")))
        .on("error", reject)
    })
  yield race({
    work: "hash 1 GiB",
    target: 1.1,
    ours: { name: "effect-pathkit", run: () => onDisk(Files.hash(file)) },
    peers: [{ name: "node:crypto on a read stream", run: byReadStream }],
    outcome: (digest) => digest,
    rounds: 3,
  })
  rmSync(file)
}

export const groups: Groups = { hash }
