/** Names that nothing else has, and files and directories that last as long as a scope. */
import type { Driver } from "@pathkit/driver/Driver"
import { recover, warnOnFailure } from "@pathkit/driver/errors/recover"
import type { FileError } from "@pathkit/driver/FileError"
import { claimFile } from "@pathkit/driver/handles/opened"
import { asDir, asFile, childOf, settle } from "@pathkit/driver/paths/locate"
import { withParents } from "@pathkit/driver/paths/makeDirectories"
import type * as Path from "@pathkit/path/Path"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { discard } from "./remove.js"

/** What stands before and after the random part of a temporary name. */
export interface Affixes {
  readonly prefix?: string | undefined
  /** Such as `".json"`. */
  readonly suffix?: string | undefined
}

/** For what is prepared beside its destination. The name leaves out the destination's, which may be as long as any can be. */
export const staging: Affixes = { prefix: ".pathkit-", suffix: ".tmp" }

// Not Effect's `Random`: programs that seed it alike would race for the same names, and others could guess them.
const randomPart = (): string =>
  Array.from(crypto.getRandomValues(new Uint8Array(6)), (byte) => byte.toString(16).padStart(2, "0")).join("")

/** A path in `directory` that nothing has, short of a chance of one in 2^48 for each name there. */
export const freshName = (directory: string, affixes: Affixes | undefined): string =>
  childOf(directory, `${affixes?.prefix ?? ""}${randomPart()}${affixes?.suffix ?? ""}`)

/** Runs `claim` on a new name in `directory`, and again on another if that proves taken. `claim` must be exclusive. */
export const claimName = <A>(
  directory: string,
  affixes: Affixes | undefined,
  claim: (path: string) => Effect.Effect<A, FileError>,
  attempts = 4,
): Effect.Effect<A, FileError> =>
  recover(
    Effect.suspend(() => claim(freshName(directory, affixes))),
    attempts > 1 ? ["AlreadyExists"] : [],
    () => claimName(directory, affixes, claim, attempts - 1),
  )

const scoped = (
  driver: Driver,
  parent: string,
  affixes: Affixes | undefined,
  create: (path: string) => Effect.Effect<void, FileError>,
): Effect.Effect<string, FileError, Scope.Scope> =>
  Effect.acquireRelease(
    Effect.flatMap(settle(driver, parent), (directory) =>
      claimName(directory, affixes, (path) =>
        Effect.as(withParents(driver, path, { parents: true }, create(path)), path),
      ),
    ),
    (path) => warnOnFailure(discard(driver, path)),
  )

/** A new directory in `parent`, which only its owner can enter. The scope removes it with all that it holds. */
export const temporaryDirectory = (
  driver: Driver,
  parent: string,
  affixes: Affixes | undefined,
): Effect.Effect<Path.AbsDir, FileError, Scope.Scope> =>
  Effect.map(
    scoped(driver, parent, affixes, (path) => driver.makeDirectory(path, 0o700)),
    asDir,
  )

/** A new empty file in `parent`, which only its owner can read. The scope removes it. */
export const temporaryFile = (
  driver: Driver,
  parent: string,
  affixes: Affixes | undefined,
): Effect.Effect<Path.AbsFile, FileError, Scope.Scope> =>
  Effect.map(
    scoped(driver, parent, affixes, (path) => claimFile(driver, path)),
    asFile,
  )
