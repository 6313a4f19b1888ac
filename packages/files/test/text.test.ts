import { describe, expect, it } from "@effect/vitest"
import { bytes, failure, inMemory, reason, scenes, tree, withDriver } from "@pathkit/harness/scene"
import * as Batches from "@pathkit/seam/Batches"
import { decode } from "@pathkit/text/decode"
import { encode } from "@pathkit/text/encode"
import { lineSplitter } from "@pathkit/text/lines"
import { Effect } from "effect"
import * as fc from "fast-check"
import * as Files from "../src/Files.js"

const utf16le = (text: string) => bytes(Buffer.from(text, "utf16le"))
const utf16be = (text: string) => bytes(Buffer.from(text, "utf16le").swap16())
const utf32le = (text: string) => new Uint8Array(Uint32Array.from(text, (letter) => letter.codePointAt(0)!).buffer)
const utf32be = (text: string) => bytes(Buffer.from(utf32le(text)).swap32())
const forms = {
  "utf-8": (text: string) => bytes(text),
  "utf-16le": utf16le,
  "utf-16be": utf16be,
  "utf-32le": utf32le,
  "utf-32be": utf32be,
}

const lines = (file: string, options?: Files.LinesOptions) => Batches.collect(Files.lines(file, options))
const sample = "first naïve line\nsecond € 𝄞"

describe.each(scenes)("text on $name", ({ inTree }) => {
  it.effect.each(Object.entries(forms))("reads a byte-order mark, and drops it: %s", ([, form]) =>
    inTree({ f: form(`\ufeff${sample}`) }, function* () {
      expect(yield* Files.readText("f")).toBe(sample)
      expect(yield* Files.readText("f", { encoding: "windows-1252" })).toBe(sample)
      expect(yield* lines("f")).toEqual(sample.split("\n"))
    }),
  )

  it.effect.each(Object.entries(forms).slice(1))("names a wide encoding that has no mark: %s", ([encoding, form]) =>
    inTree({ f: form("plain ASCII\n"), g: form("Привет, мир\n") }, function* () {
      for (const call of [Files.readText("f"), Files.readText("g"), lines("f")]) {
        expect((yield* failure<unknown, unknown, Files.Files>(call)).message).toContain(
          `set the encoding option to "${encoding}"`,
        )
      }
      expect(yield* Files.readText("g", { encoding })).toBe("Привет, мир\n")
    }),
  )

  it.effect("keeps the NULs of text that is not wide", () =>
    inTree({ a: "a\0b", b: "ls\0-l\0/usr\0", c: new Uint8Array(16), d: "a\0b\0c\0d\0" }, function* () {
      expect(yield* Files.readText("a")).toBe("a\0b")
      expect(yield* Files.readText("b")).toBe("ls\0-l\0/usr\0")
      expect(yield* Files.readText("c")).toBe("\0".repeat(16))
      expect(yield* Files.readText("d", { encoding: "utf-8" })).toBe("a\0b\0c\0d\0")
    }),
  )

  it.effect("refuses Latin-1 bytes with their offset and the way out", () =>
    inTree(
      {
        f: bytes("caf", [0xe9], " noir"),
        far: bytes("é\n".repeat(50_000), [0xe9], "\n"),
        cut: bytes([0xef, 0xbb, 0xbf, 0x61, 0xe2, 0x82]),
      },
      function* () {
        const error = yield* failure(Files.readText("f"))
        expect(error.reason).toBe("InvalidData")
        expect(error.message).toMatch(/\/f: .*byte offset 3 \(0xE9\).*encoding option/)
        expect((yield* failure(Files.readText("far"))).message).toContain("byte offset 150000 ")
        expect((yield* failure(lines("far"))).message).toContain("byte offset 150000 ")
        expect((yield* failure(Files.readText("cut"))).message).toContain("byte offset 4 ")
        expect((yield* failure(lines("cut"))).message).toContain("byte offset 4 ")
      },
    ),
  )

  it.effect("reads and writes legacy encodings", () =>
    inTree(
      { euro: bytes([0x80, 0x93, 0x9f, 0xff]), japanese: bytes([0x93, 0xfa, 0x96, 0x7b, 0xb1, 0x1a]) },
      function* () {
        for (const [file, encoding, text] of [
          ["euro", "windows-1252", "€“Ÿÿ"],
          ["japanese", "shift_jis", "日本ｱ\x1a"],
        ]) {
          expect(yield* Files.readText(file, { encoding })).toBe(text)
          expect(yield* lines(file, { encoding })).toEqual([text])
          yield* Files.writeText("out", text, { encoding })
          expect(yield* Files.readBytes("out")).toEqual(yield* Files.readBytes(file))
        }
      },
    ),
  )

  it.effect("refuses text that it cannot write before it touches the file", () =>
    inTree({ f: "old" }, function* () {
      expect((yield* failure(Files.writeText("f", "ab\ud800"))).message).toContain("U+D800 at index 2")
      expect(yield* reason(Files.writeAtomic("f", "\udc80"))).toBe("InvalidData")
      expect((yield* failure(Files.writeText("f", "a日", { encoding: "latin1" }))).message).toContain(
        "U+65E5 at index 1",
      )
      expect(yield* reason(Files.writeText("f", "a", { encoding: "klingon" }))).toBe("InvalidArgument")
      expect(yield* reason(Files.readText("f", { encoding: "klingon" }))).toBe("InvalidArgument")
      expect(yield* tree).toEqual({ f: "old" })
    }),
  )

  it.effect("writes a mark only at the start of a file", () =>
    inTree({}, function* () {
      for (const text of ["a", "b"]) yield* Files.writeText("f", text, { encoding: "utf16le", append: true })
      expect(yield* Files.readBytes("f")).toEqual(utf16le("\ufeffab"))
      yield* Files.writeText("f", "a", { bom: true })
      expect(yield* Files.readBytes("f")).toEqual(bytes("\ufeffa"))
    }),
  )

  it.effect("keeps line ends in text unless asked", () =>
    inTree({ f: "a\r\nb\rc\n" }, function* () {
      expect(yield* Files.readText("f")).toBe("a\r\nb\rc\n")
      expect(yield* Files.readText("f", { lineEnds: "lf" })).toBe("a\nb\nc\n")
    }),
  )

  it.effect("gives the same lines with CRLF, no last line end, or a letter split across chunks", () => {
    const long = "x".repeat(65_535)
    return inTree(
      {
        crlf: "a\r\n\r\nb\r\n",
        open: "a\n\nb",
        mac: "a\r\rb\r",
        empty: "",
        letter: `${long}é\nb`,
        end: `${long}\r\nb`,
      },
      function* () {
        for (const file of ["crlf", "open", "mac"]) expect(yield* lines(file)).toEqual(["a", "", "b"])
        expect(yield* lines("empty")).toEqual([])
        expect(yield* lines("letter")).toEqual([`${long}é`, "b"])
        expect(yield* lines("end")).toEqual([long, "b"])
      },
    )
  })

  it.effect("refuses a line past maxLineBytes", () =>
    inTree({ f: "abc\r\nabcd\nab" }, function* () {
      expect(yield* lines("f", { maxLineBytes: 4 })).toEqual(["abc", "abcd", "ab"])
      expect(yield* failure(lines("f", { maxLineBytes: 3 }))).toMatchObject({
        reason: "TooLarge",
        detail: expect.stringContaining("offset 5"),
      })
    }),
  )
})

describe("text", () => {
  it.effect("reads to the end of a file whose size is wrong", () =>
    inMemory({ "/f": "x".repeat(200_000) }, {}, function* () {
      const sizeless = withDriver((driver) => ({
        stat: (target) => Effect.map(driver.stat(target), (stat) => ({ ...stat, size: 0 })),
      }))
      expect(yield* sizeless(Files.readText("/f"))).toHaveLength(200_000)
      expect(yield* reason(sizeless(Files.readText("/f", { maxBytes: 199_999 })))).toBe("TooLarge")
    }),
  )

  it("is TooLarge where no string could hold it", () => {
    expect(decode(new Uint8Array(2 ** 29), undefined)).toMatchObject({ reason: "TooLarge" })
  })

  const texts = fc
    .array(fc.constantFrom("a", "é", "€", "𝄞", "\u0a0a", "\u0d00", "\n", "\r", "\r\n"), { maxLength: 60 })
    .map((parts) => parts.join(""))
  const encodings = fc.constantFrom(...(Object.keys(forms) as Array<keyof typeof forms>))

  it("is encoded as the platform would, and decoded to itself", () => {
    fc.assert(
      fc.property(texts, encodings, (text, encoding) => {
        const encoded = encode(text, { encoding, bom: true }) as Uint8Array
        expect(encoded).toEqual(forms[encoding](`\ufeff${text}`))
        expect(decode(encoded, undefined)).toEqual({ encoding, bom: true, text })
      }),
      { seed: 1 },
    )
  })

  it("has the same lines wherever its chunks end", () => {
    fc.assert(
      fc.property(texts, encodings, fc.integer({ min: 1, max: 9 }), (text, encoding, size) => {
        const all = forms[encoding](`\ufeff${text}`)
        const split = lineSplitter(undefined)
        const chunks = Array.from({ length: Math.ceil(all.length / size) + 1 }, (_, n) =>
          all.subarray(n * size, (n + 1) * size),
        )
        const expected = text === "" ? [] : text.replace(/(?:\r\n|\r|\n)$/, "").split(/\r\n|\r|\n/)
        expect(chunks.flatMap((chunk) => split(chunk) as Array<string>)).toEqual(expected)
      }),
      { seed: 1, numRuns: 500 },
    )
  })
})
