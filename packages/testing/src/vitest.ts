/**
 * Matchers for trees of files, and one test on memory and on disk. Importing this adds the matchers to vitest's `expect`.
 *
 * @module
 */
import * as Files from "@pathkit/files/Files"
import * as Fixture from "@pathkit/memory/Fixture"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as NodeFs from "@pathkit/node/NodeFs"
import type * as Path from "@pathkit/path/Path"
import * as TestServices from "@pathkit/seam/TestServices"
import type * as Fs from "@pathkit/services/Fs"
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { expect, it } from "vitest"
import { toContainTree, toEqualTree, toHaveFile } from "./vitest/matchers.js"

/**
 * What this entry adds to `expect`, for a fixture from `Fixture.read` or `MemoryFs.dump`. Flat and nested fixtures, and
 * text and its bytes, compare as equal. A mode, an owner or a time counts only where the expected fixture gives it.
 */
export interface FileMatchers<R = unknown> {
  /** There is a regular file at `path`, which holds `contents` or matches it, if that is given. */
  toHaveFile(path: string, contents?: string | Uint8Array | RegExp): R
  /** The tree holds all of `expected`, and nothing else. */
  toEqualTree(expected: Fixture.Fixture): R
  /** The tree holds all of `expected`, and perhaps more. */
  toContainTree(expected: Fixture.Fixture): R
}

/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-explicit-any -- vitest 5 has other type parameters than 3 and 4, and only a declaration with none merges with them all */
declare module "vitest" {
  interface Matchers extends FileMatchers<any> {}
}
/* eslint-enable */

expect.extend({ toContainTree, toEqualTree, toHaveFile })

/** A test. `root` is a new directory that holds the fixture, and is the working directory. */
export type Body = (root: Path.AbsDir) => Effect.Effect<unknown, unknown, Fs.Services | Scope.Scope>

const runIn = (
  layer: Layer.Layer<Fs.Services>,
  fixture: Fixture.Fixture,
  body: Body,
): Effect.Effect<unknown, unknown> =>
  Effect.gen(function* () {
    // Its real path, so that a test need not know that the system's temporary directory lies behind a link.
    const root = yield* Files.realPath(yield* Files.temporaryDirectory({ prefix: "pathkit-" }))
    yield* Fixture.write(root, fixture)
    yield* Files.withCwd(root)(Effect.scoped(body(root)))
  }).pipe(Effect.scoped, Effect.provide(layer), TestServices.provide)

/**
 * Declares two tests, `name (memory)` and `name (disk)`: on `MemoryFs`, and in a real temporary directory that is removed
 * afterwards. As under `it.effect`, the body has a `TestClock`, and as under `it.scoped`, a `Scope`.
 *
 * Keys of `fixture` start at the root. On disk, an absolute path in `body` means what it says.
 */
export const itOnMemoryAndDisk = (name: string, fixture: Fixture.Fixture, body: Body, timeout?: number): void => {
  for (const [backEnd, layer] of Object.entries({ memory: MemoryFs.layer(), disk: NodeFs.layer })) {
    it(
      `${name} (${backEnd})`,
      async ({ onTestFinished, signal }) => {
        const running = Effect.runPromiseExit(runIn(layer, fixture, body), { signal })
        // After a timeout too, the directory is gone before the next test begins.
        onTestFinished(async () => void (await running))
        const exit = await running
        // The error itself, from which vitest takes a matcher's diff.
        if (Exit.isFailure(exit)) throw Cause.squash(exit.cause)
      },
      timeout,
    )
  }
}
