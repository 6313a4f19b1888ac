import { describe, expect, it } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import { temporaryDirectory } from "@pathkit/harness/temporaryDirectory"
import * as Fs from "@pathkit/services/Fs"
import { Effect, Fiber, Queue, Stream } from "effect"
import { execFileSync } from "node:child_process"
import * as fs from "node:fs"
import { makeDriver } from "../src/driver.js"
import { thisHost } from "../src/host.js"

const onLinux = it.scopedLive.skipIf(process.platform !== "linux")
const inDirectory = (body) => () =>
  Effect.flatMap(temporaryDirectory, (root) => Effect.gen(() => body(root, makeDriver())))
const code = (call) => Effect.map(Effect.flip(call), (error) => error.code)

const descriptorsUnder = (root) =>
  fs.readdirSync("/proc/self/fd").filter((fd) => {
    try {
      return fs.readlinkSync(`/proc/self/fd/${fd}`).startsWith(root)
    } catch {
      return false
    }
  })

describe("the driver on node:fs", () => {
  it.scopedLive(
    "never lets a closed handle reach the file that took its descriptor",
    inDirectory(function* (root, driver) {
      const first = yield* driver.open(`${root}a`, { write: true, create: true })
      yield* driver.close(first)
      const second = yield* driver.open(`${root}b`, { write: true, create: true })
      expect(yield* code(driver.write(first, Uint8Array.of(1)))).toBe("EBADF")
      expect(yield* code(driver.close(first))).toBe("EBADF")
      yield* driver.close(second)
      expect(fs.statSync(`${root}b`).size).toBe(0)
    }),
  )

  it.scopedLive(
    "gives plain arrays that show nothing but the file",
    inDirectory(function* (root, driver) {
      fs.writeFileSync(`${root}f`, "abc")
      const handle = yield* driver.open(`${root}f`)
      const results = [yield* driver.read(handle, 4096), yield* driver.readFile(`${root}f`)]
      yield* driver.close(handle)
      for (const bytes of results) expect([bytes.constructor, bytes.buffer.byteLength]).toEqual([Uint8Array, 3])
    }),
  )

  it.scopedLive(
    "turns what Node would throw into typed errors",
    inDirectory(function* (root, driver) {
      const handle = yield* driver.open(`${root}f`, { read: true, write: true, create: true })
      const invalid = new Date(NaN)
      for (const call of [
        driver.read(handle, -1),
        driver.read(handle, 1, -1),
        driver.write(handle, Uint8Array.of(1), 0.5),
        driver.truncate(handle, NaN),
        driver.chmod(handle, -1),
        driver.utimes(handle, { atime: invalid, mtime: invalid }),
      ]) {
        expect(yield* code(call)).toBe("EINVAL")
      }
      yield* driver.close(handle)
      for (const name of ["a\0b", "\ud800"])
        expect((yield* Effect.flip(driver.stat(root + name))).reason).toBe("InvalidName")
    }),
  )

  onLinux(
    "tells a byte that is not UTF-8 from a real U+FFFD (needs Linux)",
    inDirectory(function* (root, driver) {
      fs.writeFileSync(Buffer.concat([Buffer.from(root), Buffer.of(0xe9)]), "raw")
      fs.writeFileSync(`${root}\ufffd`, "real")
      const names = (yield* driver.list(root)).map((child) => child.name).sort()
      expect(names).toEqual(["\udce9", "\ufffd"])
      expect((yield* driver.stat(root + names[0])).size).toBe(3)
    }),
  )

  it.scopedLive(
    "keeps apart two inodes whose numbers round to one double",
    inDirectory(function* (root) {
      const stat = (path, { bigint }, done) => {
        const ino = 2n ** 60n + BigInt(path.length)
        done(null, Object.assign(fs.statSync(root, { bigint }), { ino: bigint ? ino : Number(ino) }))
      }
      const driver = makeDriver({ ...thisHost, fs: { ...fs, stat } })
      expect((yield* driver.stat("/a")).identity).not.toBe((yield* driver.stat("/bb")).identity)
    }),
  )

  onLinux(
    "has closed the file by the time an interrupted read returns (needs Linux)",
    inDirectory(function* (root, driver) {
      fs.writeFileSync(`${root}f`, "")
      fs.truncateSync(`${root}f`, 256 << 20)
      const reading = yield* Effect.fork(driver.readFile(`${root}f`))
      while (descriptorsUnder(root).length === 0) yield* Effect.sleep(1)
      yield* Fiber.interrupt(reading)
      expect(descriptorsUnder(root)).toEqual([])
    }),
  )

  onLinux(
    "can be interrupted while a FIFO waits for its writer (needs Linux)",
    inDirectory(function* (root, driver) {
      execFileSync("mkfifo", [`${root}pipe`])
      expect((yield* Effect.timeoutOption(driver.open(`${root}pipe`), 20))._tag).toBe("None")
      fs.closeSync(fs.openSync(`${root}pipe`, "w"))
      yield* Effect.sleep(100)
      expect(descriptorsUnder(root)).toEqual([])
    }),
  )

  onLinux(
    "lets a stream and a sink be interrupted while a FIFO waits, and closes it when it comes (needs Linux)",
    inDirectory(function* (root) {
      let opens = 0
      const open = (...args) => (opens++, fs.open(...args))
      const layer = Fs.layer(makeDriver({ ...thisHost, fs: { ...fs, open } }))
      const pipe = `${root}pipe`
      execFileSync("mkfifo", [pipe])
      const { O_NONBLOCK, O_RDONLY } = fs.constants
      for (const [use, otherEnd] of [
        [Stream.runDrain(Files.lines(pipe)), "w"],
        [Stream.run(Stream.make("a"), Files.sink(pipe)), O_RDONLY | O_NONBLOCK],
      ]) {
        const before = opens
        const waiting = yield* Effect.fork(Effect.provide(use, layer))
        while (opens === before) yield* Effect.sleep(1)
        yield* Fiber.interrupt(waiting)
        fs.closeSync(fs.openSync(pipe, otherEnd))
        yield* Effect.sleep(100)
        expect(descriptorsUnder(root)).toEqual([])
      }
    }),
  )

  onLinux(
    "keeps no thread of the pool for a sink that gave up on a FIFO, and then writes to its reader (needs Linux)",
    inDirectory(function* (root) {
      const pipe = `${root}pipe`
      execFileSync("mkfifo", [pipe])
      const write = Stream.run(Stream.make("a"), Files.sink(pipe))
      const program = Effect.gen(function* () {
        for (let thread = 0; thread < 5; thread++) yield* Effect.timeoutOption(write, 10)
        yield* Effect.sleep(100)
        return yield* Effect.all([write, Files.readText(pipe)], { concurrency: 2 })
      })
      expect((yield* Effect.provide(program, Fs.layer(makeDriver())))[1]).toBe("a")
      expect(descriptorsUnder(root)).toEqual([])
    }),
  )

  it.scopedLive(
    "refuses a file that no string could hold, without reading it",
    inDirectory(function* (root) {
      fs.writeFileSync(`${root}f`, "")
      fs.truncateSync(`${root}f`, 2 ** 29)
      const read = (...args) => args.at(-1)(new Error("it was read"))
      const layer = Fs.layer(makeDriver({ ...thisHost, fs: { ...fs, read, readFile: read } }))
      for (const options of [{}, { maxBytes: 2 ** 30 }]) {
        expect(yield* Effect.provide(Effect.flip(Files.readText(`${root}f`, options)), layer)).toMatchObject({
          reason: "TooLarge",
          detail: expect.stringContaining("Files.lines"),
        })
      }
    }),
  )

  onLinux(
    "reads a pipe to its end, or to the first byte too many (needs Linux)",
    inDirectory(function* (root, driver) {
      execFileSync("mkfifo", [`${root}pipe`])
      const bytes = Uint8Array.from({ length: 200_000 }, (_, index) => index % 251)
      const through = (limit) =>
        Effect.all(
          [
            driver.readFile(`${root}pipe`, limit),
            Effect.ignore(driver.writeFile(`${root}pipe`, bytes, { write: true })),
          ],
          { concurrency: 2 },
        )
      expect(Buffer.compare((yield* through(200_000))[0], bytes)).toBe(0)
      expect(yield* code(through(199_999))).toBe("EFBIG")
    }),
  )
})

describe("watch", () => {
  /** Gives `until(line)`, which gathers events as lines up to that one. */
  const watching = (driver, root, path, recursive) =>
    Effect.gen(function* () {
      const lines = yield* Queue.unbounded()
      const onReady = () => Effect.runSync(Queue.offer(lines, "ready"))
      yield* Effect.forkScoped(
        Stream.runForEach(driver.watch(path, { onReady, recursive }), (event) =>
          Queue.offer(lines, `${event.type} ${event.path.slice(root.length)}`),
        ),
      )
      yield* Queue.take(lines)
      return (last) =>
        Effect.gen(function* () {
          const seen = []
          while (seen.at(-1) !== last) seen.push(yield* Queue.take(lines))
          return seen
        })
    })

  onLinux(
    "follows directories that are made after it began (needs Linux)",
    inDirectory(function* (root, driver) {
      fs.mkdirSync(`${root}w`)
      const until = yield* watching(driver, root, `${root}w`, true)
      fs.mkdirSync(`${root}w/a/b`, { recursive: true })
      fs.writeFileSync(`${root}w/a/b/f`, "")
      expect(yield* until("Create w/a/b/f")).toEqual(expect.arrayContaining(["Create w/a", "Create w/a/b"]))
      fs.appendFileSync(`${root}w/a/b/f`, "more")
      yield* until("Update w/a/b/f")
      fs.rmSync(`${root}w/a`, { recursive: true })
      expect(yield* until("Remove w/a")).toEqual(["Remove w/a/b/f", "Remove w/a/b", "Remove w/a"])
    }),
  )

  onLinux(
    "keeps watching a file that is replaced by a rename (needs Linux)",
    inDirectory(function* (root, driver) {
      fs.writeFileSync(`${root}f`, "")
      const until = yield* watching(driver, root, `${root}f`, false)
      fs.writeFileSync(`${root}next`, "")
      fs.renameSync(`${root}next`, `${root}f`)
      expect((yield* until("Create f")).join()).not.toContain("next")
      fs.rmSync(`${root}f`)
      expect(yield* until("Remove f")).toEqual(["Remove f"])
    }),
  )
})
