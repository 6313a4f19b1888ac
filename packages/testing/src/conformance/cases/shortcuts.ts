/** listMany, and the shortcuts and batches that a driver offers. */
import type { Shortcuts } from "@pathkit/driver/Driver"
import { extension } from "@pathkit/driver/port/extensions"
import { decodeBytes, encodeText } from "@pathkit/path/path/bytes"
import * as Effect from "effect/Effect"
import { type Bench, type Case, fails, gives, has, type Setting, type Step, type Steps } from "../bench.js"

const without =
  (shortcut: keyof Shortcuts) =>
  ({ driver }: Setting): string | false =>
    driver[shortcut] === undefined && `the driver has no ${shortcut}`

const copy = ({ at, driver }: Bench, from: string, to: string): Step =>
  Effect.suspend(() => driver.copyFile!(at(from), at(to)))

export const shortcuts: ReadonlyArray<Case> = [
  {
    name: "listMany: gives each listing, or its failure, in the place of its path",
    steps: ({ at, directory, driver, put }: Bench): Steps => {
      const listed = (names: ReadonlyArray<string>) =>
        Effect.map(
          Effect.suspend(() => driver.listMany(names.map(at))),
          (all) => all.map((one) => ("_tag" in one ? one.code : one.map((child) => child.name))),
        )
      return [
        directory("d"),
        directory("e"),
        put("d/f", ""),
        gives(listed(["d", "no", "e", "d/f", "d"]), [["f"], "ENOENT", [], "ENOTDIR", ["f"]]),
        gives(listed([]), []),
      ]
    },
  },
  {
    name: "statMany: gives what stat gives, or its failure, in the place of each path",
    skip: ({ driver }) => !extension(driver, "statMany") && "the driver has no statMany",
    steps: ({ at, directory, driver, put }: Bench): Steps => {
      const all = Effect.suspend(() => extension(driver, "statMany")!(["f", "no", "d", "f/x"].map(at)))
      const types = Effect.map(all, (stats) => stats.map((one) => ("_tag" in one ? one.code : one.type)))
      return [put("f", ""), directory("d"), gives(types, ["File", "ENOENT", "Directory", "ENOTDIR"])]
    },
  },
  {
    name: "readMany: gives the bytes of each small file, and a failure for what is no file",
    skip: ({ driver }) => !extension(driver, "readMany") && "the driver has no readMany",
    steps: ({ at, directory, driver, put }: Bench): Steps => {
      const all = Effect.suspend(() => extension(driver, "readMany")!(["f", "no", "d", "empty"].map(at), 3))
      const texts = Effect.map(all, (files) => files.map((one) => !("_tag" in one) && decodeBytes(one)))
      return [put("f", "abc"), put("empty", ""), directory("d"), gives(texts, ["abc", false, false, ""])]
    },
  },
  {
    name: "readFile: gives what open and read give",
    skip: without("readFile"),
    steps: ({ at, directory, driver, holds, put }: Bench): Steps => {
      const readFile = (name: string) => Effect.suspend(() => driver.readFile!(at(name)))
      const text = "0123456789".repeat(8000)
      return [
        put("f", text),
        directory("d"),
        gives(Effect.map(readFile("f"), decodeBytes), text),
        Effect.map(readFile("f"), (bytes) => bytes.fill(0)),
        holds("f", text),
        fails(readFile("d"), "EISDIR"),
        fails(readFile("no"), "ENOENT"),
      ]
    },
  },
  {
    name: "writeFile: does what open and write do, with the same options",
    skip: without("writeFile"),
    steps: ({ at, driver, holds }: Bench): Steps => {
      const writeFile = (name: string, text: string, options: object) =>
        Effect.suspend(() => {
          const bytes = encodeText(text)
          return Effect.map(driver.writeFile!(at(name), bytes, { write: true, ...options }), () => bytes.fill(0))
        })
      return [
        fails(writeFile("f", "x", {}), "ENOENT"),
        writeFile("f", "abc", { create: true }),
        writeFile("f", "X", {}),
        writeFile("f", "d", { append: true }),
        fails(writeFile("f", "lost", { create: true, exclusive: true }), "EEXIST"),
        holds("f", "Xbcd"),
        writeFile("f", "z", { truncate: true }),
        holds("f", "z"),
      ]
    },
  },
  {
    name: "copyFile: makes a separate file, and never replaces one",
    skip: without("copyFile"),
    steps: (bench) => [
      bench.put("f", "first"),
      copy(bench, "f", "g"),
      bench.put("f", "second"),
      fails(copy(bench, "f", "g"), "EEXIST"),
      bench.holds("g", "first"),
      fails(copy(bench, "no", "h"), "ENOENT"),
      bench.missing("h"),
    ],
  },
  {
    name: "copyFile: keeps the mode",
    needs: ["Modes"],
    skip: without("copyFile"),
    steps: (bench) => [
      bench.put("f", ""),
      bench.fs.chmod(bench.at("f"), 0o767),
      copy(bench, "f", "g"),
      has(bench.fs.stat(bench.at("g")), { mode: 0o767 }),
    ],
  },
]
