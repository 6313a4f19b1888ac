import type * as Path from "@pathkit/path/Path"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { spawnSync } from "node:child_process"
import { mkdtempSync, realpathSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"

const remove = (directory: string): void => {
  try {
    rmSync(directory, { recursive: true, force: true })
  } catch {
    // Node cannot remove what a test has locked, or nested deeper than the longest path.
    spawnSync("chmod", ["-R", "u+rwx", directory])
    spawnSync("rm", ["-rf", directory])
  }
}

/** A new directory on the real disk, made and removed without the library. */
export const temporaryDirectory: Effect.Effect<Path.AbsDir, never, Scope.Scope> = Effect.acquireRelease(
  Effect.sync(() => `${realpathSync(mkdtempSync(`${tmpdir()}/pathkit-`))}/` as Path.AbsDir),
  (directory) => Effect.sync(() => remove(directory)),
)
