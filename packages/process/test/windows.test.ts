import { describe, expect, it } from "@effect/vitest"
import { Driver } from "@pathkit/driver/Driver"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as FakeProcess from "@pathkit/testing/FakeProcess"
import { Effect, Layer } from "effect"
import * as Process from "../src/Process.js"
import { commandLine } from "../src/process/batchFile.js"
import { withoutInherited } from "../src/process/environment.js"
import { onWindows } from "../src/process/windows.js"

const disk = MemoryFs.layer(
  {
    "C:/bin": { "git.exe": "", "npm.cmd": "", npm: "", "npm.js": "" },
    "C:/repo": { "git.exe": "", "planted.exe": "" },
  },
  { rules: "windows", cwd: "C:/repo" },
)

const env = { Path: "C:\\bin", PathExt: ".JS;.EXE;.CMD" }

const prepared = (program: string) =>
  Effect.flatMap(Driver, (driver) =>
    onWindows(driver, program, {
      program,
      args: ["a&b"],
      cwd: "C:\\repo",
      env,
      inheritEnv: true,
      pipes: [true, true, true],
    }),
  ).pipe(Effect.provide(disk))

describe("a program under Windows rules", () => {
  it.effect("is found on PATH, and never in the working directory", () =>
    Effect.gen(function* () {
      expect(yield* prepared("git")).toMatchObject({ program: "C:\\bin\\git.exe", args: ["a&b"] })
      expect(yield* prepared("npm")).toMatchObject({ program: '"C:\\bin\\npm.cmd" "a&b"', args: [], shell: true })
      expect((yield* Effect.flip(prepared("planted"))).reason).toBe("NotFound")
    }),
  )

  it.effect("gets a variable in place of the inherited one, whatever its case", () =>
    Effect.map(prepared("git"), (request) => expect(request.env).toMatchObject({ Path: "C:\\bin", PATH: "C:\\bin" })),
  )

  it.effect("is still known to FakeProcess by its name, and gets one spelling of a variable", () => {
    const fakes = FakeProcess.layer(
      { npm: ({ env, stdout }) => stdout(Object.keys(env).join()) },
      { env: { PATH: "x" } },
    )
    return Effect.map(Effect.provide(Process.run("npm", [], { env }), Layer.provideMerge(fakes, disk)), (names) =>
      expect(names).toBe("Path,PathExt"),
    )
  })
})

describe("the line for a batch file", () => {
  it("quotes all but plain words", () => {
    expect(commandLine("C:\\a b\\x.cmd", ["-v", "C:\\d\\", "", "a b\\", "^1", "k=v", "hi!"], "C:\\")).toBe(
      String.raw`"C:\a b\x.cmd" -v C:\d\ "" "a b\\" "^1" "k=v" "hi!"`,
    )
  })

  it.each(['"', "%PATH%", "5%", "a\nb", "a\rb", "\x1a", "!PATH!"])("cannot hold %j", (text) => {
    expect(commandLine("C:\\x.cmd", ["a", text], "C:\\")).toMatchObject({ why: expect.stringContaining("argument 2") })
    expect(commandLine(`C:\\${text}.cmd`, [], "C:\\")).toMatchObject({ reason: "InvalidArgument" })
  })

  it("is refused where cmd.exe would cut it, or start somewhere else", () => {
    expect(commandLine("C:\\x.cmd", ["a".repeat(8200)], "C:\\")).toMatchObject({ reason: "TooLarge" })
    expect(commandLine("C:\\x.cmd", [], "\\\\host\\share\\")).toMatchObject({ reason: "InvalidArgument" })
  })
})

it("leaves out each inherited variable by name, for an executor that always adds them", () => {
  const merged = { ...process.env, ...withoutInherited({ A: "1" }, false) }
  expect(Object.entries(merged).filter(([, value]) => value !== undefined)).toEqual([["A", "1"]])
})
