import { describe, expect, it } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import { Effect, Fiber, Stream } from "effect"
import * as Process from "../src/Process.js"
import { textOf } from "../src/process/collect.js"
import { firstWords, isAlive, onDisk } from "./real.js"

const test = (name: string, body) => it.live(name, () => onDisk({}, () => Effect.gen(body)))

const stubborn = ["-c", "trap '' TERM; echo $$; while :; do sleep 1; done"]

describe("Process.start", () => {
  test("gives a handle with only the streams that are pipes", function* () {
    const child = yield* Process.start("true", [], { stderr: "pipe" })
    expect(["stdin", "stdout", "stderr"].filter((name) => name in child)).toEqual(["stderr"])
  })

  test("keeps output that is read only after the program has ended", function* () {
    const child = yield* Process.start("echo", ["late"], { stdout: "pipe" })
    expect(yield* child.wait).toEqual({ code: 0, signal: undefined })
    yield* Effect.sleep(20)
    expect([yield* child.isRunning, yield* textOf(child.stdout)]).toEqual([false, "late\n"])
  })

  test("joins one program to the next, and ends an endless input when the reader goes", function* () {
    const yes = yield* Process.start("yes", [], { stdout: "pipe" })
    const head = yield* Process.start("head", ["-n", "2"], { stdin: "pipe", stdout: "pipe" })
    yield* Stream.run(yes.stdout, head.stdin)
    expect(yield* textOf(head.stdout)).toBe("y\ny\n")
  })

  test("takes input no faster than the program reads it", function* () {
    const child = yield* Process.start("sleep", ["0.2"], { stdin: "pipe" })
    let pieces = 0
    const piece = new Uint8Array(1 << 16)
    yield* Stream.run(Stream.forever(Stream.fromEffect(Effect.sync(() => (pieces++, piece)))), child.stdin)
    expect(pieces).toBeLessThan(100)
  })

  test("lets a program clean up when it is terminated", function* () {
    const text = "trap 'echo bye; exit 7' TERM; echo ready; while :; do sleep 0.01; done"
    const child = yield* Process.start("sh", ["-c", text], { stdout: "pipe", stderr: "closed" })
    yield* firstWords(child)
    expect(yield* child.terminate).toEqual({ code: 7, signal: undefined })
    expect(yield* textOf(child.stdout)).toBe("bye\n")
    expect(yield* child.terminate).toEqual({ code: 7, signal: undefined })
  })

  test("kills a program that ignores SIGTERM, after the grace period", function* () {
    const child = yield* Process.start("sh", stubborn, { stdout: "pipe", gracePeriod: 30 })
    yield* firstWords(child)
    expect(yield* child.terminate).toEqual({ code: undefined, signal: "SIGKILL" })
  })

  test("sends a signal, and refuses one that it does not know", function* () {
    const child = yield* Process.start("sleep", ["60"])
    expect(yield* Effect.flip(child.signal("SIGNOTHING"))).toMatchObject({ reason: "InvalidArgument" })
    yield* child.signal("SIGHUP")
    expect(yield* child.wait).toEqual({ code: undefined, signal: "SIGHUP" })
  })

  test("stops a stubborn program when the scope closes, and says that its output was cut off", function* () {
    const starting = Process.start("sh", stubborn, { stdout: "pipe", gracePeriod: 30 })
    const child = yield* Effect.scoped(Effect.tap(starting, firstWords))
    expect(isAlive(child.pid)).toBe(false)
    expect(yield* child.wait).toMatchObject({ signal: "SIGKILL" })
    expect((yield* Effect.flip(textOf(child.stdout))).message).toContain("cut off")
  })

  test("stops a stubborn grandchild that holds its output", function* () {
    const starting = Process.start("sh", ["-c", 'sh "$@" & wait', "sh", ...stubborn], {
      stdout: "pipe",
      gracePeriod: 30,
    })
    const grandchild = Number(yield* Effect.scoped(Effect.flatMap(starting, firstWords)))
    while (isAlive(grandchild)) yield* Effect.sleep(10)
    expect(grandchild).toBeGreaterThan(0)
  })

  test("stops a stubborn program when run is interrupted", function* () {
    const fiber = yield* Effect.fork(Process.run("sh", stubborn, { stdout: { file: "pid" }, gracePeriod: 30 }))
    let pid = 0
    while (pid === 0)
      pid = Number(
        yield* Effect.delay(
          Effect.orElseSucceed(Files.readText("pid"), () => ""),
          5,
        ),
      )
    expect(isAlive(pid)).toBe(true)
    yield* Fiber.interrupt(fiber)
    expect(isAlive(pid)).toBe(false)
  })
})
