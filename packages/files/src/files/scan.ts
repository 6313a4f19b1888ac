/** What a walk gives, for a copy, a mirror or a sum to work from. */
import type { Driver } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import * as Batches from "@pathkit/seam/Batches"
import type { Entry } from "@pathkit/walk/entry"
import { walkFrom } from "@pathkit/walk/walker/engine"
import { globPlan, type GlobOptions, toPlan } from "@pathkit/walk/walker/options"
import { findRoot } from "@pathkit/walk/walker/root"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"

/** The options of a walk, and the patterns that make it a `Walker.glob`. */
export interface ScanOptions<E, R> extends GlobOptions<E, R> {
  readonly glob?: string | ReadonlyArray<string> | undefined
  readonly stat?: boolean | undefined
}

/**
 * Shows `visit` each entry, in any order. A bad pattern is `InvalidArgument` like any bad option, so that a call on
 * typed paths still has no `PathError`.
 */
export const scan = <E, R, A extends Entry = Entry>(
  driver: Driver,
  root: string,
  { glob, ...given }: ScanOptions<E, R>,
  visit: (entry: A) => void,
): Effect.Effect<void, E | FileError, R> =>
  Effect.gen(function* () {
    const options = { ...given, order: "any" } as const
    const plan = yield* Effect.mapError(
      glob === undefined ? toPlan(root, options) : globPlan(root, glob, options),
      (cause) =>
        cause._tag === "FileError"
          ? cause
          : new FileError({ reason: "InvalidArgument", operation: "walk", path: root, detail: cause.message, cause }),
    )
    const entries = walkFrom(driver, plan, yield* findRoot(driver, root), "entries") as Stream.Stream<A, E, R>
    yield* Stream.runForEach(Batches.of(entries), (batch) => Effect.sync(() => batch.forEach(visit)))
  }) as Effect.Effect<void, E | FileError, R>
