import { Files } from "effect-pathkit"
import { execFileSync, spawnSync } from "node:child_process"
import { join } from "node:path"
import { type Groups, scratch, tree } from "../group.js"
import { blocking } from "../onDisk.js"
import { race } from "../race.js"

export const groups: Groups = {
  async *mirror() {
    const work = "a mirror with nothing to do (blocking)"
    if (spawnSync("rsync", ["--version"]).status !== 0)
      return yield [work, "not measured, since rsync is not installed"]
    const [from, to] = [`${tree()}/`, join(scratch, "mirror/")]
    /** The names of what it has changed. */
    const rsync = (): Array<string> =>
      execFileSync("rsync", ["-a", "--out-format=%n", from, to], { encoding: "utf8", maxBuffer: Infinity }).match(
        /.+/g,
      ) ?? []
    const mirror = async (): Promise<Array<string>> => {
      const { added, changed } = await blocking(Files.mirror(from, to))
      return [...added, ...changed]
    }
    await mirror()
    yield race({
      work,
      target: 3,
      ours: { name: "effect-pathkit", run: mirror },
      peers: [{ name: "rsync -a", run: rsync }],
      outcome: (changed) => changed,
      rounds: 5,
    })
  },
}
