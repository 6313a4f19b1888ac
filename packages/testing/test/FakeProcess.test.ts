import { describe, expect, it } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import { backEnds } from "@pathkit/harness/backEnds"
import * as Commands from "@pathkit/harness/version/commands"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Process from "@pathkit/process/Process"
import { textOf } from "@pathkit/process/process/collect"
import { Cause, Effect, Fiber, Layer, Stream, TestClock } from "effect"
import * as FakeProcess from "../src/FakeProcess.js"

const test = (name: string, programs, body, options?: FakeProcess.Options) =>
  it.effect(name, () =>
    Effect.provide(
      Effect.scoped(Effect.gen(body)),
      Layer.provideMerge(FakeProcess.layer(programs, options), MemoryFs.layer({ "/app/sub": {} }, { cwd: "/app" })),
    ),
  )

const firstWords = (child) => textOf(Stream.take(child.stdout, 1))

describe.each(backEnds)("FakeProcess on $name", ({ withTree }) => {
  it.effect("reads and writes the test's files, from the command's working directory", () =>
    withTree({ "src/a.txt": "text" }, (root) =>
      Effect.gen(function* () {
        const programs = FakeProcess.layer({ cp: ({ args }) => Files.copy(args[0], args[1]) })
        yield* Effect.provide(Process.run("cp", ["a.txt", "b.txt"], { cwd: `${root}src` }), programs)
        expect(yield* Files.readText(`${root}src/b.txt`)).toBe("text")
      }),
    ),
  )
})

describe("FakeProcess", () => {
  const show = ({ args, cwd, env, program, stdout }) => stdout(JSON.stringify({ program, args, cwd, env }))
  test(
    "tells a program how it was called, and nothing of the host",
    { show },
    function* () {
      const seen = (...call) => Effect.map(Process.run(...call), JSON.parse)
      expect(yield* seen("/bin/show", ["a b"], { cwd: "sub", env: { B: undefined, C: "3" } })).toEqual({
        program: "/bin/show",
        args: ["a b"],
        cwd: "/app/sub/",
        env: { A: "1", C: "3" },
      })
      expect((yield* seen("show", [], { inheritEnv: false })).env).toEqual({})
    },
    { env: { A: "1", B: "2" } },
  )

  test(
    "prefers a whole path to a last name",
    { tool: () => Effect.succeed(1), "/app/tool": () => Effect.succeed(2) },
    function* () {
      expect([(yield* Process.output("tool")).code, (yield* Process.output("./tool")).code]).toEqual([1, 2])
    },
  )

  test("runs nothing that it was not given", { git: () => Effect.void }, function* () {
    for (const name of ["echo", "constructor"]) {
      const error = yield* Effect.flip(Process.run(name))
      expect([error.reason, error.cause.message]).toEqual(["NotFound", expect.stringContaining('only ["git"]')])
    }
  })

  test("turns a failure into code 1 and a message", { cat: ({ args }) => Files.readText(args[0]) }, function* () {
    expect(yield* Process.output("cat", ["gone"])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("/app/gone"),
    })
  })

  test("lets a defect reach the test", { broken: () => Effect.die("assertion") }, function* () {
    const exit = yield* Effect.exit(Process.output("broken"))
    expect([Cause.isDie(exit.cause), Cause.squash(exit.cause)]).toEqual([true, "assertion"])
  })

  const events: Array<string> = []
  const server = ({ stdout }) =>
    Effect.gen(function* () {
      yield* Effect.addFinalizer(() => Effect.sync(() => events.push("cleaned up")))
      yield* stdout("ready")
      yield* Effect.never
    })
  test("interrupts a program on a signal, and waits for its finalizers", { server }, function* () {
    const child = yield* Process.start("server", [], { stdout: "pipe" })
    yield* firstWords(child)
    expect([yield* child.isRunning, events]).toEqual([true, []])
    expect([yield* child.terminate, events]).toEqual([{ code: undefined, signal: "SIGTERM" }, ["cleaned up"]])
  })

  const stubborn = ({ stdout, trap }) => Effect.all([trap("SIGTERM", stdout("no")), stdout("ready"), Effect.never])
  test("lets a program trap SIGTERM, so that the grace period runs on the test's clock", { stubborn }, function* () {
    const child = yield* Process.start("stubborn", [], { stdout: "pipe" })
    yield* firstWords(child)
    const terminating = yield* Effect.fork(child.terminate)
    expect(yield* firstWords(child)).toBe("no")
    yield* TestClock.adjust("4 seconds")
    expect(yield* child.isRunning).toBe(true)
    yield* TestClock.adjust("1 second")
    expect(yield* Fiber.join(terminating)).toEqual({ code: undefined, signal: "SIGKILL" })
  })

  const reuser = ({ stdout }) => {
    const bytes = Uint8Array.of(0)
    return Effect.forEach([0x61, 0x62], (byte) => Effect.suspend(() => stdout(bytes.fill(byte))))
  }
  test("copies what a program writes", { reuser }, function* () {
    expect(yield* Process.run("reuser")).toBe("ab")
  })

  const filters = {
    upper: ({ readStdin, stdout }) => Effect.flatMap(readStdin, (text) => stdout(text.toUpperCase())),
    twice: ({ readStdin, stdout }) => Effect.flatMap(readStdin, (text) => stdout(text + text)),
    exit: ({ args }) => Effect.succeed(Number(args[0])),
  }
  test("serves plain commands and pipelines, but no shell", filters, function* () {
    expect(yield* Commands.pipeline("ab", "upper", "twice")).toBe("ABAB")
    expect(yield* Commands.exitCode("exit", "42")).toBe(42)
    expect((yield* Effect.flip(Commands.inShell("upper"))).message).toContain("does not support shell")
  })
})
