import { describe, expect, it } from "@effect/vitest"
import { asUser } from "@pathkit/harness/asUser"
import { differential } from "@pathkit/harness/model/differential"
import { driverSide } from "@pathkit/harness/model/driverSide"
import { overlaid } from "@pathkit/harness/model/overlaid"
import { sandboxAt } from "@pathkit/harness/model/sandbox"
import { callsOn, memoryTwin, startingTree, twin } from "@pathkit/harness/model/twin"
import { Effect } from "effect"

const onLinux = it.live.skipIf(process.platform !== "linux")
const root = { uid: 0, gid: 0, groups: [], umask: 0o022 }
const user = { uid: 1000, gid: 1000, groups: [1001], umask: 0o022 }

const agrees = (model, sequences) =>
  Effect.map(differential(model, { seed: 1, sequences, length: 250 }), (report) => {
    expect(report.difference).toBeUndefined()
    expect(report.operations).toBe(sequences * 250)
  })

describe("random sequences of calls", () => {
  onLinux("give the same in memory as on disk (Linux only)", () => agrees(twin(), 8))

  onLinux("give the same through an overlay of the disk, and after its commit (Linux only)", () =>
    agrees(overlaid({}), 2),
  )

  onLinux("give the same for a user who is not root (Linux only)", () =>
    Effect.map(
      asUser(new URL("./linux.child.ts", import.meta.url), "differentials", { seed: 100, sequences: 8, length: 250 }),
      (reports) => expect(reports).toEqual([{ operations: 2000 }, { operations: 250 }]),
    ),
  )

  it.live("give the same through an overlay, among another user's files", () => agrees(overlaid({ user }), 4))

  it.live("give the same through an overlay that commits along the way", () =>
    agrees(overlaid({ user: root, commits: true }), 4),
  )

  it.live("leave an overlay with the changes that the two whole trees show", () =>
    agrees(overlaid({ user: root, changes: true }), 4),
  )

  it.live("expose a rename that refuses to replace, in three calls at most", () =>
    Effect.gen(function* () {
      const box = sandboxAt("/top/")
      const side = (alter) =>
        Effect.flatMap(memoryTwin(box, user, startingTree()), (driver) => driverSide(alter(driver), box, {}))
      const timid = (driver) => ({
        ...driver,
        rename: (from, to) =>
          Effect.matchEffect(driver.lstat(to), {
            onFailure: () => driver.rename(from, to),
            onSuccess: () => Effect.void,
          }),
      })
      const model = {
        generate: callsOn(user),
        sides: Effect.all({ expected: side((driver) => driver), actual: side(timid) }),
      }
      const { difference } = yield* differential(model, { seed: 1, sequences: 5, length: 100 })
      const calls = difference.split("\n").filter((line) => line.startsWith("  [ '"))
      expect(calls.length).toBeLessThanOrEqual(3)
      expect(calls.join()).toContain("'rename'")
    }),
  )
})
