import { describe, expect, it } from "@effect/vitest"
import { failure, reason, withDriver } from "@pathkit/harness/scene"
import { proxyTo } from "@pathkit/harness/s3/proxy"
import { clientOf, servers, type Store, storeOn } from "@pathkit/harness/s3/servers"
import * as S3Fs from "@pathkit/s3/S3Fs"
import { Deferred, Effect, Fiber, Stream } from "effect"
import { vi } from "vitest"
import * as Files from "../src/Files.js"

const increment = (text: string) => `${Number(text) + 1}`
const together = { concurrency: "unbounded" } as const

/** A wrapper written against the release, which the store's own calls would go past. */
const wrapped = withDriver((driver) => ({ write: (...args) => driver.write(...args) }))

describe.each(servers)("on $name", (server) => {
  const test = (name: string, body: (store: Store, machine) => Generator) =>
    it.live(name, () => {
      const store = storeOn(server)
      return Effect.gen(() => body(store, (effect) => Effect.provide(effect, store.layer)) as never)
    })
  const contents = ({ raw }: Store) =>
    Effect.promise(async () => {
      const keys = (await raw.keys()).filter((key) => key !== "")
      return Object.fromEntries(await Promise.all(keys.map(async (key) => [key, `${await raw.get(key)}`])))
    })
  const onMachines = (machine, count: number, times: number, effect) =>
    Effect.all(Array(count).fill(machine(Effect.all(Array(times).fill(effect)))), together)

  test("writeAtomic is one upload, which changes nothing if it fails", function* (store, machine) {
    yield* machine(Files.writeAtomic("/f", Stream.make("ol", "d")))
    expect(store.requests.filter(({ name }) => /^(Put|Copy|Delete)/.test(name))).toHaveLength(1)
    expect(
      yield* failure(machine(Files.writeAtomic("/f", Stream.concat(Stream.make("new"), Stream.fail("cut"))))),
    ).toBe("cut")
    expect(yield* reason(machine(Files.writeAtomic("/f", "new", { maxBytes: 2 })))).toBe("TooLarge")
    expect(yield* reason(machine(Files.modify("/f", () => "longer", { maxBytes: 3 })))).toBe("TooLarge")
    expect(yield* reason(machine(Files.writeAtomic("/no/f", "new")))).toBe("NotFound")
    expect(yield* contents(store)).toEqual({ f: "old" })
  })

  test("exactly one exclusive writer succeeds", function* (store, machine) {
    const write = (text: string) =>
      Effect.match(machine(Files.writeAtomic("/f", text, { exclusive: true })), {
        onFailure: ({ reason }) => reason,
        onSuccess: () => text,
      })
    const winners = (yield* Effect.forEach([..."abcd"], write, together)).filter((result) => result !== "AlreadyExists")
    expect(winners).toEqual([(yield* contents(store)).f])
  })

  test("modify loses no update between machines, with no lock", function* (store) {
    const targets: Array<string> = []
    // Each reaches the server by an address of its own, or the fibers of this process would take turns.
    const machine = (effect) =>
      Effect.scoped(
        Effect.flatMap(proxyTo(server), (proxy) => {
          proxy.spoil = ({ url }) => void targets.push(url!)
          return Effect.provide(effect, S3Fs.layer({ ...store.options, client: clientOf(proxy.server) }))
        }),
      )
    yield* onMachines(machine, 4, 4, Files.modify("/f", increment, { initial: "0" }))
    expect(yield* contents(store)).toEqual({ f: "16" })
    expect(targets.filter((target) => target.includes("lock"))).toEqual([])
  })

  test("modify begins again where the file has changed or gone since it was read", function* (store, machine) {
    const meanwhile = [Files.writeText("/f", "10"), Files.writeText("/f", "20"), Files.remove("/f"), Effect.void]
    const seen: Array<string> = []
    const change = (text: string) => Effect.as(machine(meanwhile[seen.push(text) - 1]), increment(text))
    yield* machine(Files.modify("/f", change, { initial: "0" }))
    expect([seen, yield* contents(store)]).toEqual([["0", "10", "20", "0"], { f: "1" }])
  })

  test("modify is applied once where the answer to its write is lost", function* (store, machine) {
    yield* machine(Files.writeText("/f", "0"))
    store.intercept(async ({ name }, send) => (name === "PutObject" && (await send()), send()))
    yield* machine(Files.modify("/f", increment))
    expect(yield* contents(store)).toEqual({ f: "1" })
  })

  test("modify takes a lock, and says so, under a wrapper that hides the conditional write", function* (store, machine) {
    const logged = vi.spyOn(console, "log").mockImplementation(() => {})
    const twice = wrapped(Effect.all(Array(2).fill(Files.modify("/f", increment, { initial: "0" }))))
    yield* onMachines(machine, 3, 1, twice)
    expect(logged.mock.calls.filter((call) => call.join().includes("takes a lock instead"))).toHaveLength(3)
    logged.mockRestore()
    expect(yield* contents(store)).toEqual({ f: "6" })
  })

  test("withLock lets one machine in at a time, and leaves nothing", function* (store, machine) {
    yield* machine(Files.writeText("/f", "0"))
    const byHand = Effect.flatMap(Files.readText("/f"), (text) => Files.writeText("/f", increment(text)))
    yield* onMachines(machine, 3, 3, Files.withLock("/f")(byHand))
    expect(yield* contents(store)).toEqual({ f: "9" })
  })

  test("a live holder keeps its lock past stale", function* (_, machine) {
    const rival = reason(machine(Files.withLock("/f", { wait: 1500 })(Effect.void)))
    expect(yield* machine(Files.withLock("/f", { stale: 1000 })(rival))).toBe("Busy")
  })

  test("a modify that stands still before its write is succeeded, and then writes nothing", function* (store, machine) {
    yield* machine(Files.writeText("/f", ""))
    const stopped = yield* Deferred.make<void>()
    let resume = (): void => {}
    const resumed = new Promise<void>((resolve) => (resume = resolve))
    store.intercept(async ({ input, name }, send) => {
      const isTheWrite = name === "PutObject" && input.Key.endsWith("/f") && `${Buffer.from(input.Body)}` === "a"
      if (isTheWrite) Effect.runSync(Deferred.succeed(stopped, undefined))
      if (isTheWrite || (name === "PutObject" && /v1-300-.*beat/.test(input.Key) && input.Body.length > 0))
        await resumed
      return send()
    })
    const paused = yield* Effect.fork(
      reason(machine(Files.modify("/f", (text) => `${text}a`, { lock: { stale: 300 } }))),
    )
    yield* Deferred.await(stopped)
    yield* machine(Files.modify("/f", (text) => `${text}b`, { lock: true }))
    resume()
    expect([yield* Fiber.join(paused), yield* contents(store)]).toEqual(["Busy", { f: "b" }])
  })
})
