import { expect, it } from "@effect/vitest"
import { asUser } from "@pathkit/harness/asUser"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import { Effect } from "effect"
import { attempts } from "./permissions.child.js"

const runs: Array<{ name: string; run: Effect.Effect<unknown, unknown> }> = [
  { name: "disk", run: asUser(new URL("./permissions.child.ts", import.meta.url), "onDisk") },
  { name: "memory", run: Effect.provide(attempts, MemoryFs.layer({}, { cwd: "/work" })) },
]

it.effect.each(runs)("a user who is not root is refused what they should be, and no more, on $name", ({ run }) =>
  Effect.map(run, (results) =>
    expect(results).toEqual({
      existsUnderClosed: "PermissionDenied",
      access: [true, false, false],
      atomicOnReadOnly: "PermissionDenied",
      atomicInFixed: true,
      atomicInDropBox: "done",
      copyFixed: "old",
      copyClosed: ["PermissionDenied", false],
      moveOutOfFixed: ["PermissionDenied", false],
      removeFixed: "PermissionDenied",
      removeUnreadable: "done",
      lockedTemporaryStays: false,
      giveAway: "PermissionDenied",
      contents: ["old", "old"],
    }),
  ),
)
