import { describe, expect, it } from "@effect/vitest"
import { withEnvironment } from "@pathkit/harness/version/pathTools"
import { optionalString } from "@pathkit/seam/Configs"
import { Config, Effect } from "effect"
import * as Path from "../src/Path.js"
import * as PathConfig from "../src/PathConfig.js"
import { errorOf } from "./samples.js"

const read = <A>(config: Config.Config<A>, value?: string, rules: Path.Rules = "posix") =>
  Effect.suspend(() => config).pipe(withEnvironment(value === undefined ? {} : { KEY: value }), Path.withRules(rules))

describe("PathConfig", () => {
  it.effect.each([
    ["absFile", "//a", "/a"],
    ["absDir", "/a", "/a/"],
    ["relFile", "./a ", "a "],
    ["relDir", "a", "a/"],
    ["file", "a,b", "a,b"],
    ["dir", ".", "./"],
    ["name", "a", "a"],
    ["searchPath", "/a::b", ["/a/", "./", "b/"]],
  ] as const)("reads %j", ([reader, value, expected]) =>
    Effect.map(read(PathConfig[reader]("KEY"), value), (path) => expect(path).toEqual(expected)),
  )

  it.effect("follows the rules in force", () =>
    Effect.gen(function* () {
      expect(yield* read(PathConfig.absDir("KEY"), "c:\\a", "windows")).toBe("C:/a/")
      expect(yield* read(PathConfig.searchPath("KEY"), 'c:\\a;;"b;c"', "windows")).toEqual(["C:/a/", "b;c/"])
    }),
  )

  it.effect("takes a default for a missing value, but reports a bad one with its key", () =>
    Effect.gen(function* () {
      const config = PathConfig.absDir("KEY").pipe(Config.withDefault(Path.absDir("/default")))
      expect(yield* read(config)).toBe("/default/")
      const { message } = yield* Effect.flip(read(config, "data"))
      expect(message).toContain("KEY")
      expect(message).toContain(errorOf(Path.validate("AbsDir", "data")).message)
    }),
  )

  it.effect("names the bad entry of a search path", () =>
    Effect.map(Effect.flip(read(PathConfig.searchPath("KEY"), "/a:../b")), ({ message }) => {
      expect(message).toContain('"../b" is not a directory')
    }),
  )

  it.effect("reads an empty optional string as a missing one", () =>
    Effect.gen(function* () {
      expect(yield* Effect.forEach(["A", "B", "C"], optionalString)).toEqual(["a", undefined, undefined])
    }).pipe(withEnvironment({ A: "a", B: "" })),
  )
})
