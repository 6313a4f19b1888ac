import type { Fixture } from "@pathkit/memory/Fixture"
import * as Data from "effect/Data"

/** What a `Counterexample` holds. */
export interface Fields {
  /** The whole story: what went wrong, the calls that led there, and what the disk held. */
  readonly message: string
  /**
   * `"Check"`: the check failed, or gave `false`. `"Leak"`: the program left a handle open. `"Defect"`: it died of
   * something other than the injected error, or in a race a `FileError`. `"Run"`: it failed although nothing had gone wrong.
   */
  readonly reason: "Check" | "Leak" | "Defect" | "Run"
  /** Every call that the program made, in words, each with what became of it. */
  readonly steps: ReadonlyArray<string>
  /** What the disk held, in the form of `MemoryFs.dump`: it can seed a layer. */
  readonly state: Fixture
  /** The seed of `Crashes.explore`. */
  readonly seed?: number | undefined
  /** The error or defect of the check or the program. */
  readonly cause?: unknown
}

/** A way for things to go wrong that an explorer has found. Print its `message`. */
export class Counterexample extends Data.TaggedError("Counterexample")<Fields> {}
