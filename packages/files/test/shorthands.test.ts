import { describe, expect, it } from "@effect/vitest"
import { FileError } from "@pathkit/driver/FileError"
import { failure, reason, scenes } from "@pathkit/harness/scene"
import * as Path from "@pathkit/path/Path"
import { Effect, Option } from "effect"
import * as Files from "../src/Files.js"

describe.each(scenes)("on $name", ({ inTree }) => {
  it.effect("ifExists gives None for what is missing, and hides nothing else", () =>
    inTree({ "a.txt": "a", d: {} }, function* () {
      expect(yield* Files.ifExists(Files.readText("a.txt"))).toEqual(Option.some("a"))
      expect(yield* Files.ifExists(Files.readText("none/b.txt"))).toEqual(Option.none())
      expect(yield* reason(Files.ifExists(Files.readText("d")))).toBe("IsADirectory")
      expect(yield* reason(Files.ifExists(Files.list("a.txt")))).toBe("NotADirectory")
    }),
  )

  it.effect("catchReason handles the reasons that it names, and only of a FileError", () =>
    inTree({ d: {} }, function* () {
      const handled = FileError.catchReason(["NotFound", "IsADirectory"], (error) => Effect.succeed(error.code))
      expect(yield* handled(Files.readText("d"))).toBe("EISDIR")
      expect(yield* reason(handled(Files.readLink("d")))).toBe("InvalidArgument")
      expect(yield* failure(handled(Effect.fail({ reason: "NotFound" })))).toEqual({ reason: "NotFound" })
    }),
  )

  it.effect("a path from the command line may hold .. and need not exist", () =>
    inTree({ app: {} }, function* (root) {
      const inApp = Files.withCwd("app")
      expect(yield* inApp(Files.resolveDir("../project"))).toBe(`${root}project/`)
      expect(yield* inApp(Files.resolveDir("."))).toBe(`${root}app/`)
      expect(yield* inApp(Files.resolveFile("../a.txt"))).toBe(`${root}a.txt`)
      expect(yield* reason(inApp(Files.resolveFile("..")))).toBe("NotAFile")
    }),
  )
})

it.effect("moduleDir is the directory of a module, whatever rules are in force", () =>
  Effect.gen(function* () {
    expect(yield* Path.withRules(Path.moduleDir("file:///srv/my%20app/main.js?v=1"), "windows")).toBe("/srv/my app/")
    expect(yield* Path.moduleDir(import.meta.url)).toMatch(/\/files\/test\/$/)
    expect(yield* reason(Path.moduleDir("data:text/javascript,"))).toBe("InvalidUrl")
  }),
)
