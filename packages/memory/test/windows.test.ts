import { describe, expect, it } from "@effect/vitest"
import { Driver } from "@pathkit/driver/Driver"
import * as Files from "@pathkit/files/Files"
import { Effect } from "effect"
import * as MemoryFs from "../src/MemoryFs.js"

const tree = { "d/f": "old", new: "new", locked: MemoryFs.file("", { mode: 0o444 }) }

const test = (name: string, body) =>
  it.effect(name, () =>
    Effect.flatMap(Driver, (driver) => Effect.scoped(Effect.gen(() => body(driver)))).pipe(
      Effect.provide(MemoryFs.layer(tree, { rules: "windows", cwd: "C:/app" })),
    ),
  )

const code = (call) => Effect.map(Effect.flip(call), (error) => error.code)

describe("under Windows rules", () => {
  test("a file is not replaced, nor its directory moved, while it is open", function* (driver) {
    const handle = yield* driver.open("C:/app/d/f")
    expect(yield* code(Files.writeAtomic("d\\f", "lost"))).toBe("EPERM")
    expect(yield* code(driver.rename("C:/app/d", "C:/app/e"))).toBe("EPERM")
    yield* driver.close(handle)
    yield* Files.writeAtomic("d\\f", "new")
    yield* driver.rename("C:/app/d", "C:/app/e")
    expect(yield* Files.readText("e\\f")).toBe("new")
  })

  test("a read-only file is not replaced, and the working directory is not moved", function* (driver) {
    expect(yield* code(driver.rename("C:/app/new", "C:/app/locked"))).toBe("EPERM")
    expect(yield* code(driver.rename("C:/APP", "C:/other"))).toBe("EBUSY")
  })

  test("whole reads never make a write fail", function* () {
    const read = Effect.forever(Files.readText("d/f", { maxBytes: 9 }))
    for (let reader = 0; reader < 4; reader++) yield* Effect.forkScoped(read)
    for (let round = 0; round < 30; round++) yield* Files.writeAtomic("d/f", `${round}`)
    expect(yield* Files.readText("d/f")).toBe("29")
  })

  test("a directory can be renamed by way of its own ..", function* () {
    yield* Files.rename("d", "d\\..\\e")
    expect(yield* Files.readText("e/f")).toBe("old")
  })
})
