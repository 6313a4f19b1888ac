import { describe, expect, it } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import { type Random, seeded } from "@pathkit/harness/random"
import { StandardPath } from "@pathkit/harness/version/standard"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import { Effect } from "effect"
import { posix, win32 } from "node:path"
import { fileURLToPath, pathToFileURL } from "node:url"
import type * as Fs from "../../src/Fs.js"

const systems = [
  { rules: "posix", node: posix, cwd: "/work/here", roots: ["", "", "/", "//"], separators: ["/", "/", "//"] },
  {
    rules: "windows",
    node: win32,
    cwd: "C:/work/here",
    roots: ["", "", "", "\\", "/", "C:\\", "c:/", "D:\\", "C:", "\\\\host\\share\\", "//host/share/"],
    separators: ["\\", "\\", "/", "\\\\"],
  },
] as const

const names = ["a", "A", "work", "here", "b.txt", ".rc", "c.tar.gz", "d.", ".", "..", "é f", "50%", "x#y"]

describe.each(systems)("the standard Path under $rules rules", ({ cwd, node, roots, rules, separators }) => {
  const withPath = <A>(use: (path: StandardPath.Path) => Effect.Effect<A, unknown, Fs.Services>) =>
    Effect.provide(Effect.flatMap(StandardPath.Path, use), MemoryFs.layer({ [`${cwd}/sub`]: {} }, { cwd, rules }))

  const randomText = ({ chance, int, pick }: Random): string => {
    const parts = Array.from({ length: int(4) }, () => pick(names))
    return pick(roots) + parts.join(pick(separators)) + (parts.length > 0 && chance(0.2) ? pick(separators) : "")
  }

  it.effect("agrees with node:path", () =>
    withPath((path) =>
      Effect.sync(() => {
        const random = seeded(1)
        expect(path.sep).toBe(node.sep)
        for (let round = 0; round < 1500; round++) {
          const [one, other] = [randomText(random), randomText(random)]
          const [full, otherFull] = [node.resolve(cwd, one), node.resolve(cwd, other)]
          const answers = (of: Omit<typeof node, "posix" | "win32" | "delimiter" | "matchesGlob"> | typeof path) => ({
            given: [one, other],
            basename: [of.basename(one), of.basename(one, ".txt")],
            dirname: of.dirname(one),
            extname: of.extname(one),
            isAbsolute: of.isAbsolute(one),
            normalize: of.normalize(one),
            // Node's versions differ on a drive in the middle of a path, and on the extension of `/..`.
            join: other.includes(":") || of.join(one, other),
            parse: /^\/+\.\.\/*$/.test(one) || of.parse(one),
            format: [of.format(node.parse(one)), of.format({ dir: one, name: "n", ext: "e" })],
            toNamespacedPath: of.toNamespacedPath(full),
          })
          expect(answers(path)).toEqual(answers(node))
          if (/^C:(?![\\/])/.test(other) && !/^c:/i.test(full)) continue
          expect(path.resolve(one, other), `${one} ${other}`).toBe(node.resolve(cwd, one, other))
          if (node.parse(full).root.toLowerCase() === node.parse(otherFull).root.toLowerCase()) {
            expect(path.relative(one, other), `${one} ${other}`).toBe(node.relative(full, otherFull))
          }
        }
      }),
    ),
  )

  it.effect("reads and writes file URLs as node:url does", () =>
    withPath((path) =>
      Effect.gen(function* () {
        const random = seeded(2)
        const windows = rules === "windows"
        for (let round = 0; round < 300; round++) {
          const text = node.resolve(cwd, randomText(random), "last")
          const url = yield* path.toFileUrl(text)
          expect(url.href).toBe(pathToFileURL(text, { windows }).href)
          expect(yield* path.fromFileUrl(url)).toBe(fileURLToPath(url, { windows }))
        }
        expect((yield* path.toFileUrl("sub/")).href).toBe(`file://${windows ? "/" : ""}${cwd}/sub/`)
      }),
    ),
  )

  it.effect.runIf(rules === "windows")("agrees with Node on devices, and on paths with the prefix for long ones", () =>
    withPath((path) =>
      Effect.gen(function* () {
        const texts = String.raw`\\.\COM3 \\.\COM3\ //./pipe/x \\?\C:\ \\?\C:\a\b.txt \\?\C:\a\..\b\ \\?\UNC\h\s\a`
        for (const text of ["a/../C:/x", "a/C:/x", "a/b:", "ab:c", "/a/C:/x"]) {
          expect(path.normalize(text)).toBe(node.normalize(text))
        }
        for (const text of texts.split(" ")) {
          const answers = (of) => [
            ...["normalize", "resolve", "dirname", "basename", "parse", "isAbsolute"].map((name) => of[name](text)),
            of.join(text, "..", "x"),
            of.toNamespacedPath(of.resolve(text)),
          ]
          expect(answers(path)).toEqual(answers(node))
          if (text[2] !== "?") continue
          expect((yield* path.toFileUrl(text)).href).toBe(pathToFileURL(text, { windows: true }).href)
        }
      }),
    ),
  )

  it.effect("refuses a URL that names no file with BadArgument", () =>
    withPath((path) =>
      Effect.gen(function* () {
        const alien = rules === "windows" ? "file:///no/drive" : "file://host/a"
        for (const url of ["https://example.com/a", "file:///C:/a%2Fb", "file:///C:/%ff", alien]) {
          expect((yield* Effect.flip(path.fromFileUrl(new URL(url))))._tag).toBe("BadArgument")
        }
      }),
    ),
  )

  it.effect("resolves from the directory of Files.withCwd, for that effect alone", () =>
    withPath((path) =>
      Effect.gen(function* () {
        const resolved = Effect.sync(() => path.resolve("f"))
        expect(yield* Files.withCwd("sub")(resolved)).toBe(node.resolve(cwd, "sub/f"))
        expect(yield* resolved).toBe(node.resolve(cwd, "f"))
      }),
    ),
  )
})
