import { ManagedRuntime } from "effect"
import { Files } from "effect-pathkit"
import { NodeFs } from "effect-pathkit/node"
import { execFileSync, spawnSync } from "node:child_process"
import { join } from "node:path"
import { type Groups, scratch, tree } from "../group.js"
import { race } from "../race.js"

const blocking = ManagedRuntime.make(NodeFs.layerBlocking)

export const groups: Groups = {
  async *mirror() {
    const work = "a mirror with nothing to do"
    if (spawnSync("rsync", ["--version"]).status !== 0)
      return yield [work, "not measured, since rsync is not installed"]
    const [from, to] = [`${tree()}/`, join(scratch, "mirror/")]
    /** The names of what it has changed. */
    const rsync = (): Array<string> =>
      execFileSync("rsync", ["-a", "--out-format=%n", from, to], { encoding: "utf8", maxBuffer: Infinity }).match(
        /.+/g,
      ) ?? []
    const mirror = async (): Promise<Array<string>> => {
      const { added, changed } = await blocking.runPromise(Files.mirror(from, to))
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
