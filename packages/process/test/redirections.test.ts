import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import * as Files from "@pathkit/files/Files"
import { backEnds } from "@pathkit/harness/backEnds"
import { nodeExecutor } from "@pathkit/harness/version/commands"
import * as FakeProcess from "@pathkit/testing/FakeProcess"
import * as Faults from "@pathkit/testing/Faults"
import { Effect, Stream } from "effect"
import * as Process from "../src/Process.js"

const scripts = {
  both: "echo out; echo err >&2",
  alternating: "for n in $(seq 300); do echo out; echo err >&2; done",
  endless: "yes",
  finisher: "cat >/dev/null && echo whole >done",
}

const fakes = FakeProcess.layer({
  cat: ({ stdin, stdout }) => Stream.runForEach(stdin, stdout),
  env: ({ env, stdout }) => Effect.forEach(Object.entries(env), (pair) => stdout(`${pair.join("=")}\n`)),
  sh: ({ args, readStdin, stderr, stdout }) =>
    ({
      [scripts.both]: Effect.all([stdout("out\n"), stderr("err\n")]),
      [scripts.alternating]: Effect.all(Array(300).fill(Effect.all([stdout("out\n"), stderr("err\n")]))),
      [scripts.endless]: Effect.forever(stdout("y\n".repeat(1000))),
      [scripts.finisher]: Effect.flatMap(readStdin, () => Files.writeText("done", "whole\n")),
    })[args[1]],
})

describe.each(backEnds)("streams tied to files, on $name", ({ name, withTree }) => {
  const test = (title: string, tree, body) =>
    it.live(title, () =>
      withTree(tree, (root) =>
        Effect.provide(Files.withCwd(root)(Effect.gen(body)), name === "disk" ? nodeExecutor : fakes),
      ),
    )
  const large = "0123456789".repeat(50_000)

  test("reads one file and replaces another, both from cwd", { "d/in": large, "d/out": `${large}old` }, function* () {
    yield* Process.run("cat", [], { cwd: "d", stdin: { file: "in" }, stdout: { file: "out" } })
    expect((yield* Files.readText("d/out")) === large).toBe(true)
  })

  test("appends on request", { log: "old\n" }, function* () {
    const result = yield* Process.output("sh", ["-c", scripts.both], { stderr: { file: "log", append: true } })
    expect([result.stdout, result.stderr, yield* Files.readText("log")]).toEqual(["out\n", "", "old\nerr\n"])
  })

  test("keeps the order of two outputs that share a file", { log: "old\n" }, function* () {
    yield* Process.run("sh", ["-c", scripts.alternating], { stdout: { file: "log" }, stderr: { file: "./log" } })
    expect(yield* Files.readText("log")).toBe("out\nerr\n".repeat(300))
  })

  test("changes no variable for outputs that share a file", {}, function* () {
    for (const name of ["A", "IFS", "OPTIND", "a.b"]) {
      const options = { env: { [name]: "7" }, inheritEnv: false, stdout: { file: "log" }, stderr: { file: "log" } }
      yield* Process.run("/usr/bin/env", [], options)
      expect(yield* Files.readText("log")).toBe(`${name}=7\n`)
    }
  })

  test("keeps the old contents when the program cannot start", { out: "old" }, function* () {
    for (const stderr of ["pipe", { file: "out" }] as const) {
      const error = yield* Effect.flip(Process.run("no-such-program-here", [], { stdout: { file: "out" }, stderr }))
      expect([error.reason, yield* Files.readText("out")]).toEqual(["NotFound", "old"])
    }
  })

  test("refuses to write the file that it reads, under any name", { data: "precious" }, function* () {
    yield* Files.symlink("data", "link")
    const error = yield* Effect.flip(Process.run("cat", [], { stdin: { file: "data" }, stdout: { file: "link" } }))
    expect([error.reason, yield* Files.readText("data")]).toEqual(["InvalidArgument", "precious"])
  })

  test("starts nothing if a file cannot be opened", { d: {} }, function* () {
    const attempt = (options) => Effect.flip(Process.run("sh", ["-c", scripts.finisher], options))
    expect(yield* attempt({ stdin: { file: "gone" } })).toMatchObject({ _tag: "FileError", reason: "NotFound" })
    expect(yield* attempt({ stdin: { file: "d" } })).toMatchObject({ reason: "IsADirectory" })
    expect(yield* attempt({ stdout: { file: "gone/out" } })).toMatchObject({ reason: "NotFound" })
    expect(yield* Files.exists("done")).toBe(false)
  })

  test("stops the program when the disk fills", {}, function* () {
    const running = Process.run("sh", ["-c", scripts.endless], { stdout: { file: "out" } })
    const full = Faults.layer([{ operation: "write", code: "ENOSPC", after: 2 }])
    expect(yield* Effect.flip(Effect.provide(running, full))).toMatchObject({ reason: "NoSpace" })
  })

  test("reports a write that is lost on close", {}, function* () {
    const running = Process.run("sh", ["-c", scripts.both], { stdout: { file: "out" } })
    const lossy = Faults.layer([{ operation: "close", code: "EIO" }])
    expect(yield* Effect.flip(Effect.provide(running, lossy))).toMatchObject({ code: "EIO" })
  })

  test("never lets a program take part of a file for the whole", { in: large }, function* () {
    const running = Process.run("sh", ["-c", scripts.finisher], { stdin: { file: "in" } })
    const failing = Faults.layer([{ operation: "read", code: "EIO", after: 1 }])
    expect(yield* Effect.flip(Effect.provide(running, failing))).toMatchObject({ code: "EIO" })
    expect(yield* Files.exists("done")).toBe(false)
  })

  test("closes each file once, on success, failure and interruption", { in: large }, function* () {
    const driver = yield* Driver.Driver
    const calls = { open: 0, close: 0 }
    const counting = Driver.make({
      ...Driver.steps(driver),
      open: (path, options) => Effect.tap(driver.open(path, options), () => Effect.sync(() => calls.open++)),
      close: (handle) => Effect.tap(driver.close(handle), () => Effect.sync(() => calls.close++)),
    })
    const options = { stdin: { file: "in" }, stdout: { file: "out" } }
    const runs = Effect.all([
      Process.run("cat", [], options),
      Effect.flip(Process.run("no-such-program-here", [], options)),
      Effect.scoped(Process.start("sh", ["-c", scripts.endless], options)),
    ])
    yield* Effect.provideService(runs, Driver.Driver, counting)
    expect(calls).toEqual({ open: 6, close: 6 })
  })
})
