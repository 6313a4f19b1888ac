/** What a driver says about itself. */
import type { Feature } from "@pathkit/driver/Driver"
import * as Path from "@pathkit/path/Path"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Stream from "effect/Stream"
import { type Bench, type Case, equal, failure, given, type Step, type Steps } from "../bench.js"

export const traits: ReadonlyArray<Case> = [
  {
    name: "traits: cwd and temporary are absolute directories, in canonical spelling",
    steps: ({ driver }) =>
      [driver.cwd, driver.temporary].map((trait) =>
        Effect.flatMap(trait, (path) =>
          equal("the canonical spelling", Either.getOrUndefined(Path.validate("AbsDir", path, driver.rules)), path),
        ),
      ),
  },
  {
    name: "traits: a call that needs what the driver lacks is Unsupported",
    skip: ({ driver }) => driver.lacks.length === 0 && "the driver lacks nothing",
    steps: ({ at, driver, fs, put, user }: Bench): Steps => {
      const calls: Record<Feature, Step> = {
        SymbolicLinks: fs.symlink("f", at("l")),
        HardLinks: fs.link(at("f"), at("g")),
        Modes: fs.chmod(at("f"), 0o600),
        Owners: fs.chown(at("f"), { gid: user.gid }),
        Times: fs.utimes(at("f"), { atime: new Date(0), mtime: new Date(0) }),
        Watch: Stream.runDrain(fs.watch(at("no"))),
        RawNames: put("a\udcff", ""),
      }
      // Only POSIX rules have raw names at all; the others may refuse them as invalid.
      // Windows takes `chmod` for its read-only mark, and `chown` without a word.
      const exempt = { posix: [], darwin: ["RawNames"], windows: ["RawNames", "Modes", "Owners"] }[driver.rules]
      const lacked = driver.lacks.filter((feature) => !exempt.some((name) => name === feature))
      return [
        put("f", ""),
        ...lacked.map((feature) =>
          given(failure(calls[feature]), ({ reason }) => [equal("the reason", reason, "Unsupported")]),
        ),
      ]
    },
  },
]
