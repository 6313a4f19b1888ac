/** A whole program, start-up included: `npm start -- /usr`. */
import { spawnSync } from "node:child_process"
import { checkout, type Groups } from "../group.js"
import { timed } from "../race.js"

export const groups: Groups = {
  async *report() {
    let printed = ""
    const run = (): string =>
      (printed = spawnSync("npm", ["start", "--", "/usr"], { cwd: checkout, encoding: "utf8" }).stdout ?? "")
    // The first run fills the cache.
    run()
    const time = Math.min(await timed(run), await timed(run))
    const [, files, bytes] = /^Total +(\S+) +\S+ +(\S+)/m.exec(printed) ?? []
    const figure = `${(time / 1000).toFixed(1)} s for ${files} files of ${bytes} bytes`
    yield ["npm start -- /usr", files === undefined ? "not measured, since it printed no report" : figure]
  },
}
