import { describe, expect, it } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import { asUser } from "@pathkit/harness/asUser"
import { withDriver } from "@pathkit/harness/scene"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Path from "@pathkit/path/Path"
import { Effect, Exit, Fiber } from "effect"
import * as Process from "../src/Process.js"
import { onDisk } from "./real.js"

const script = (text: string) => MemoryFs.file(`#!/bin/sh\n${text}\n`, { mode: 0o755 })

const test = (name: string, tree, body) => it.live(name, () => onDisk(tree, (root) => Effect.gen(() => body(root))))

describe("Process.run and Process.output", () => {
  test("pass each argument as it is, with no shell", {}, function* (root) {
    const args = ["a b", "$HOME", "*", "'\"; echo no", "", "é😀\n", root]
    expect(yield* Process.run("printf", ["[%s]", ...args])).toBe(args.map((arg) => `[${arg}]`).join(""))
  })

  test("pass arguments and variables as they are when both outputs share a file", { plain: "" }, function* () {
    const shared = { stdout: { file: "log" }, stderr: { file: "log" }, inheritEnv: false }
    const args = ["a b", "$HOME", "*", "'\"; echo no", "", "-n"]
    yield* Process.run("printf", ["[%s]", ...args], shared)
    expect(yield* Files.readText("log")).toBe(args.map((arg) => `[${arg}]`).join(""))
    yield* Process.run("env", [], { ...shared, env: { "a.b": "1" } })
    expect(yield* Files.readText("log")).toBe("a.b=1\n")
    expect((yield* Effect.flip(Process.run("./plain", [], shared))).reason).toBe("PermissionDenied")
  })

  it.live("run in a working directory that has been renamed, or removed", () =>
    Effect.map(asUser(new URL("./workingDirectory.child.ts", import.meta.url), "afterRenameAndRemoval"), (printed) =>
      expect(printed).toEqual(["er\n", "still\n"]),
    ),
  )

  test("output gives the code and both outputs of a failure", {}, function* () {
    const result = yield* Process.output("sh", ["-c", "echo out; echo err >&2; exit 3"])
    expect(result).toEqual({ code: 3, signal: undefined, stdout: "out\n", stderr: "err\n" })
  })

  test("run fails with the code and stderr, and keeps arguments out of the message", {}, function* () {
    const error = yield* Effect.flip(
      Process.run("sh", ["-c", "printf 'no \\033good\\nat all\\n' >&2; exit 3", "secret"]),
    )
    expect(error).toMatchObject({ _tag: "ProcessError", reason: "Failed", code: 3, stderr: "no \x1bgood\nat all\n" })
    expect(error.message).toBe('"sh" exited with code 3\n  no \\u001bgood\n  at all')
  })

  test("name the signal that ended a program", {}, function* () {
    const args = ["-c", "kill -USR1 $$"]
    expect(yield* Process.output("sh", args)).toMatchObject({ code: undefined, signal: "SIGUSR1" })
    expect(yield* Effect.flip(Process.run("sh", args))).toMatchObject({ reason: "Killed", signal: "SIGUSR1" })
  })

  test("do not deadlock when all three pipes fill", {}, function* () {
    const text = "é".repeat(1 << 20)
    const result = yield* Process.output("sh", ["-c", "head -c 2000000 /dev/zero >&2; cat"], { stdin: { text } })
    expect([result.stderr.length, result.stdout === text]).toEqual([2_000_000, true])
  })

  test("lose no output of programs that end at once", {}, function* () {
    const numbers = Array.from({ length: 40 }, (_, index) => `${index}`)
    expect(yield* Effect.forEach(numbers, (text) => Process.run("printf", [text]), { concurrency: 20 })).toEqual(
      numbers,
    )
  })

  test("keep a byte that is not UTF-8", {}, function* () {
    expect(yield* Process.run("cat", [], { stdin: { bytes: Uint8Array.of(0x63, 0xe9) } })).toBe("c\udce9")
  })

  test("do not mind a program that leaves its input unread", {}, function* () {
    const stdin = { bytes: new Uint8Array(4 << 20) }
    for (const text of ["true", "exec <&-; sleep 0.05", "head -c 1 >/dev/null"]) {
      expect(yield* Process.output("sh", ["-c", text], { stdin })).toMatchObject({ code: 0 })
    }
  })

  test("do not interrupt the caller when the program ends while its input file closes", { in: "x" }, function* () {
    const slowToClose = withDriver((driver) => ({
      close: (handle) => Effect.flatMap(Effect.sleep(200), () => driver.close(handle)),
    }))
    const exit = yield* Effect.flatMap(
      Effect.fork(slowToClose(Process.run("cat", [], { stdin: { file: "in" } }))),
      Fiber.await,
    )
    expect(exit).toEqual(Exit.succeed("x"))
  })

  test("say how to run a file of the working directory", { "build.sh": "" }, function* () {
    expect((yield* Effect.flip(Process.run("build.sh"))).message).toContain('write "./" before')
  })

  test("give a program no input by default, and can discard its output", {}, function* () {
    expect(yield* Process.run("sh", ["-c", "cat; head -c 1000000 /dev/zero"], { stdout: "closed" })).toBe("")
  })

  test("stop a program that writes more than maxBytes", {}, function* () {
    expect(yield* Process.run("printf", ["abc"], { maxBytes: 3 })).toBe("abc")
    expect(yield* Effect.flip(Process.run("yes", [], { maxBytes: 100_000 }))).toMatchObject({ reason: "TooLarge" })
  })

  test("start in the effect's working directory, or in cwd", { "a/b/tool": script("pwd -P") }, function* (root) {
    expect(yield* Process.run("a/b/tool")).toBe(`${root.slice(0, -1)}\n`)
    expect(yield* Files.withCwd("a")(Process.run("./tool", [], { cwd: Path.relDir("b/") }))).toBe(`${root}a/b\n`)
    expect(yield* Process.run(Path.join(root, "a/b/tool"), [], { cwd: "a" })).toBe(`${root}a\n`)
  })

  test("read .. in cwd as the system does", { "a/b": {}, link: MemoryFs.symlink("a/b") }, function* (root) {
    expect(yield* Process.run("pwd", ["-P"], { cwd: "link/.." })).toBe(`${root}a\n`)
  })

  test("add to the environment, take from it, or replace it", {}, function* () {
    const variables = (options) => Effect.map(Process.run("/usr/bin/env", [], options), (text) => text.split("\n"))
    const path = `PATH=${process.env.PATH}`
    expect(yield* variables({ env: { EXTRA: "a=b" } })).toEqual(expect.arrayContaining(["EXTRA=a=b", path]))
    expect(yield* variables({ env: { PATH: undefined } })).not.toContain(path)
    expect(yield* variables({ env: { ONLY: "1" }, inheritEnv: false })).toEqual(["ONLY=1", ""])
  })

  const tree = { plain: "text", loop: MemoryFs.symlink("loop"), "caf/x": "" }
  it.live.each(
    [
      ["a missing program", ["no-such-program-here"], "ProcessError", "NotFound"],
      ["a program below a file", ["plain/x"], "ProcessError", "NotFound"],
      ["a loop of links", ["./loop"], "ProcessError", "NotFound"],
      ["a file that is not executable", ["./plain"], "ProcessError", "PermissionDenied"],
      ["a directory", ["./caf"], "ProcessError", "PermissionDenied"],
      ["text that names a directory", ["caf/"], "ProcessError", "InvalidArgument"],
      ["arguments past the system's limit", ["true", ["x".repeat(4 << 20)]], "ProcessError", "TooLarge"],
      ["an empty name", [""], "ProcessError", "InvalidArgument"],
      ["a NUL in an argument", ["true", ["a\0b"]], "ProcessError", "InvalidArgument"],
      ["an argument that is not UTF-8", ["true", ["caf\udce9"]], "ProcessError", "InvalidArgument"],
      ["an argument that is no string", ["true", [1]], "ProcessError", "InvalidArgument"],
      ["options in place of arguments", ["true", { cwd: "." }], "ProcessError", "InvalidArgument"],
      ["a NUL in a variable", ["true", [], { env: { A: "\0" } }], "ProcessError", "InvalidArgument"],
      ["= in the name of a variable", ["true", [], { env: { "A=B": "" } }], "ProcessError", "InvalidArgument"],
      ["a pipe that nobody could write", ["true", [], { stdin: "pipe" }], "ProcessError", "InvalidArgument"],
      ["an unknown option", ["true", [], { shell: true }], "ProcessError", "InvalidArgument"],
      ["a bad grace period", ["true", [], { gracePeriod: "soon" }], "ProcessError", "InvalidArgument"],
      ["a bad maxBytes", ["true", [], { maxBytes: NaN }], "ProcessError", "InvalidArgument"],
      ["a missing cwd", ["true", [], { cwd: "gone" }], "FileError", "NotFound"],
      ["a cwd that is a file", ["true", [], { cwd: "plain" }], "FileError", "NotADirectory"],
      ["an empty cwd", ["true", [], { cwd: "" }], "PathError", "Empty"],
    ].map(([what, call, _tag, reason]) => ({ what, call, error: { _tag, reason } })),
  )("refuse $what", ({ call, error }) =>
    onDisk(tree, () => Effect.map(Effect.flip(Process.run(...call)), (actual) => expect(actual).toMatchObject(error))),
  )
})
