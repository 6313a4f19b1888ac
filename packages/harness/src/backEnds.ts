import * as Fixture from "@pathkit/memory/Fixture"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as NodeFs from "@pathkit/node/NodeFs"
import * as Path from "@pathkit/path/Path"
import type * as Fs from "@pathkit/services/Fs"
import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { temporaryDirectory } from "./temporaryDirectory.js"

export interface BackEnd {
  readonly name: string
  /** Runs `body` in a new directory that holds `tree`, whose keys are relative. The directory goes afterwards. */
  readonly withTree: <A, E, R>(
    tree: Fixture.Fixture,
    body: (root: Path.AbsDir) => Effect.Effect<A, E, R>,
  ) => Effect.Effect<A, unknown, Exclude<R, Fs.Services>>
}

export const backEnd = (
  name: string,
  makeRoot: Effect.Effect<Path.AbsDir, unknown, Scope.Scope>,
  layer: Layer.Layer<Fs.Services, unknown>,
): BackEnd => ({
  name,
  withTree: (tree, body) =>
    Effect.scoped(
      Effect.flatMap(makeRoot, (root) =>
        Effect.provide(
          Effect.flatMap(Fixture.write(root, tree), () => body(root)),
          layer,
        ),
      ),
    ),
})

export const disk: BackEnd = backEnd("disk", temporaryDirectory, NodeFs.layer)

export const memory: BackEnd = backEnd("memory", Effect.succeed(Path.absDir("/test/")), MemoryFs.layer({ "/test": {} }))

export const backEnds: ReadonlyArray<BackEnd> = [disk, memory]
