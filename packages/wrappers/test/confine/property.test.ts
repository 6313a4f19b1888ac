import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { type Random, seeded } from "@pathkit/harness/random"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import { Effect, Layer } from "effect"
import * as Confine from "../../src/Confine.js"

const sequences = Number(process.env.CONFINE_SEQUENCES ?? 16)

type Step = readonly [label: string, call: (driver: Driver.Driver) => Effect.Effect<unknown, FileError>]

describe.each(["posix", "darwin", "windows"] as const)("random calls under Confine, with %s rules", (rules) => {
  const top = rules === "windows" ? "C:/" : "/"
  const root = `${top}srv/app`
  const inside = {
    [root]: {
      a: { b: {}, f: "inner" },
      f: "file",
      up: MemoryFs.symlink(".."),
      out: MemoryFs.symlink(`${top}srv/secret`),
    },
    [`${top}door`]: MemoryFs.symlink("srv/app"),
  }
  const outside = {
    [`${top}srv`]: { secret: { f: "key", a: {} }, f: "key", apple: { f: "key" }, b: MemoryFs.symlink("app") },
    [`${top}f`]: "key",
  }

  const randomStep = ({ chance, int, pick }: Random): Step => {
    const names = ["a", "a", "a", "b", "b", "f", "f", "l", "l", "up", "out", "..", "..", ".", "app", "APP", "secret"]
    const relative = () => Array.from({ length: 1 + int(chance(0.7) ? 2 : 4) }, () => pick(names)).join("/")
    const starts = [`${root}/`, `${root}/`, "", "", "", "", `${top}srv/`, `${top}door/`, `${top}srv/apple/`, top]
    const path = () => pick(starts) + relative() + (chance(0.1) ? "/" : "")
    const [one, other] = [path(), path()]
    const target = rules === "windows" && chance(0.3) ? other.replaceAll("/", "\\") : other
    const flags = {
      write: true,
      create: chance(0.7),
      exclusive: chance(0.2),
      truncate: chance(0.3),
      noFollow: chance(0.2),
    }
    const bytes = new TextEncoder().encode("new")
    const times = { atime: new Date(5), mtime: new Date(5) }
    const followLinks = chance(0.5)
    const brief = ({ mode, nlink, type }: Driver.Stat) => ({ mode, nlink, type })
    const calls: Record<string, Step[1]> = {
      stat: (driver) => Effect.map(driver.stat(one), brief),
      lstat: (driver) => Effect.map(driver.lstat(one), brief),
      list: (driver) => driver.list(one),
      listMany: (driver) =>
        Effect.flatMap(driver.listMany([one]), ([listing]) =>
          "_tag" in listing ? Effect.fail(listing) : Effect.succeed(listing),
        ),
      read: (driver) =>
        Effect.acquireUseRelease(
          driver.open(one),
          (h) => driver.read(h, 9),
          (h) => Effect.orDie(driver.close(h)),
        ),
      write: (driver) =>
        Effect.acquireUseRelease(
          driver.open(one, flags),
          (h) => driver.write(h, bytes),
          (h) => Effect.orDie(driver.close(h)),
        ),
      readFile: (driver) => driver.readFile?.(one) ?? Effect.void,
      writeFile: (driver) => driver.writeFile?.(one, bytes, flags) ?? Effect.void,
      copyFile: (driver) => driver.copyFile?.(one, other) ?? Effect.void,
      makeDirectory: (driver) => driver.makeDirectory(one),
      removeDirectory: (driver) => driver.removeDirectory(one),
      unlink: (driver) => driver.unlink(one),
      rename: (driver) => driver.rename(one, other),
      link: (driver) => driver.link(one, other),
      symlink: (driver) => driver.symlink(target, one),
      readLink: (driver) => driver.readLink(one),
      realPath: (driver) => driver.realPath(one),
      access: (driver) => driver.access(one, { read: true }),
      chmod: (driver) => driver.chmod(one, followLinks ? 0o750 : 0o600),
      utimes: (driver) => driver.utimes(one, times, { followLinks }),
    }
    const name = pick([...Object.keys(calls), "symlink", "symlink", "rename", "makeDirectory"])
    return [`${name} ${one} ${target} ${JSON.stringify(flags)}`, calls[name]]
  }

  const driverOf = (fixture: Parameters<typeof MemoryFs.layer>[0]) =>
    Effect.provide(Driver.Driver, MemoryFs.layer(fixture, { rules, cwd: root }))

  const confined = (driver: Driver.Driver, to: string) =>
    Effect.provide(Driver.Driver, Confine.layer(to).pipe(Layer.provide(Layer.succeed(Driver.Driver, driver))))

  /** `driver`, noting every path that it is asked about. */
  const spied = (driver: Driver.Driver, asked: Set<string>): Driver.Driver => {
    const watched = Object.entries(driver).map(([name, call]) => [
      name,
      typeof call !== "function"
        ? call
        : (...args: Array<unknown>) => {
            for (const arg of args.slice(name === "symlink" ? 1 : 0).flat()) if (typeof arg === "string") asked.add(arg)
            return call(...args)
          },
    ])
    return Object.fromEntries(watched)
  }

  const statOutside = (driver: Driver.Driver) =>
    Effect.forEach(
      ["", "f", "srv", "srv/f", "srv/b", "door", "srv/secret", "srv/secret/f", "srv/secret/a", "srv/apple"],
      (path) => driver.lstat(top + path),
    )

  const outcome = (call: Effect.Effect<unknown, FileError>) =>
    Effect.match(call, { onSuccess: (value) => ({ value }), onFailure: ({ message, reason }) => ({ reason, message }) })

  it.live("touch nothing outside, ask nothing about it, and go the same whatever is there", () =>
    Effect.gen(function* () {
      let escapes = 0
      for (let seed = 0; seed < sequences; seed++) {
        const random = seeded(seed)
        const spelling = seed % 2 === 0 ? root : `${top}door`
        const asked = new Set<string>()
        const full = yield* driverOf({ ...inside, ...outside })
        const inFull = yield* confined(spied(full, asked), spelling)
        const inBare = yield* confined(yield* driverOf(inside), spelling)
        const before = yield* statOutside(full)
        asked.clear()
        for (let count = 0; count < 60; count++) {
          const [label, call] = randomStep(random)
          const result = yield* outcome(call(inFull))
          expect(result, `seed ${seed}: ${label}`).toEqual(yield* outcome(call(inBare)))
          if ("reason" in result && result.reason === "Escape") escapes++
        }
        expect([...asked].filter((path) => !`${path}/`.startsWith(`${root}/`) || path === `${root}/..`)).toEqual([])
        expect(yield* statOutside(full)).toEqual(before)
      }
      expect(escapes).toBeGreaterThan(sequences * 5)
    }),
  )

  it.effect("succeed and fail as they would unconfined, unless they escape", () =>
    Effect.gen(function* () {
      for (let seed = 0; seed < sequences; seed++) {
        const random = seeded(seed)
        const free = yield* driverOf({ ...inside, ...outside })
        const kept = yield* confined(yield* driverOf({ ...inside, ...outside }), root)
        for (let count = 0; count < 60; count++) {
          const [label, call] = randomStep(random)
          const result = yield* outcome(call(kept))
          if ("reason" in result && (result.reason === "Escape" || result.reason === "Busy")) continue
          const expected = yield* outcome(call(free))
          // Where a call has two paths and both are wrong, either may be the one that is reported.
          const brief = (of: typeof result) => ("value" in of ? of : /^(rename|link|copyFile)/.test(label) || of.reason)
          expect(brief(result), `seed ${seed}: ${label}`).toEqual(brief(expected))
        }
      }
    }),
  )
})
