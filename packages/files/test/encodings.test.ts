import { describe, expect, it } from "@effect/vitest"
import { bytes, failure, inMemory, scenes } from "@pathkit/harness/scene"
import { codecOf, loadEncoding } from "@pathkit/text/legacy/codec"
import { encodeLegacy } from "@pathkit/text/legacy/encode"
import { respell } from "@pathkit/text/legacy/respell"
import * as fc from "fast-check"
import { spawnSync } from "node:child_process"
import { sourceOf } from "../../../scripts/build/entries.js"
import { vendored } from "../../../scripts/build/vendor.js"
import * as Files from "../src/Files.js"

await loadEncoding("gbk")

const hex = (text: string) => bytes(Buffer.from(text.replaceAll(" ", ""), "hex"))

describe.each(scenes)("legacy encodings on $name", ({ inTree }) => {
  it.effect.each([
    ["windows-949", "8C63 B9E6", "똠방"],
    ["cp932", "8740 F040", "①\ue000"],
    ["gb18030", "9439FC36", "😀"],
    ["euc-jp", "8FB0A1 8EB1", "丂ｱ"],
    ["big5", "8862 8866 8745", "Ê\u0304Ê𧉧"],
    ["iso-2022-jp", "1B2442 467C 1B2842 61", "日a"],
    ["iso-8859-16", "AA", "Ș"],
  ])("are read and written: %s", ([encoding, stored, text]) =>
    inTree({ f: hex(stored) }, function* () {
      expect(yield* Files.readText("f", { encoding })).toBe(text)
      yield* Files.writeText("g", text, { encoding })
      expect(yield* Files.readBytes("g")).toEqual(hex(stored))
    }),
  )

  it.effect.each([
    ["shift_jis", "FBFC 8BB4 0A", "3C FBFC 8BB4 0A 78"],
    ["shift_jis", "EEE0 0A FBFC EEE0", "3C EEE0 0A FBFC EEE0 78"],
    ["gbk", "A2E3 80", "3C A2E3 80 78"],
    ["iso-2022-jp", "1B2440 467C 1B2849 31 1B284A", "3C 1B2440 467C 1B2849 31 1B2842 78"],
  ])("keep their bytes through an edit: %s %s", ([encoding, before, after]) =>
    inTree({ f: hex(before) }, function* () {
      yield* Files.modify("f", (text) => `<${text}x`, { encoding })
      expect(yield* Files.readBytes("f")).toEqual(hex(after))
    }),
  )
})

it.effect("a character is never written as another", () =>
  inMemory({}, {}, function* () {
    for (const [encoding, text] of [
      ["shift_jis", "a¥"],
      ["euc-jp", "a−"],
      ["iso-2022-jp", "日ｱ"],
      ["iso-2022-jp", "a\x1b"],
    ]) {
      expect((yield* failure(Files.writeText("/f", text, { encoding }))).message).toContain("at index 1,")
    }
  }),
)

describe("an edit of text with several spellings", () => {
  const edit = (stored: Uint8Array, encoding: string, change: (text: string) => string) => {
    const text = codecOf(encoding).decoder()(stored)
    return [change(text), respell(stored, text, change(text), encoding) as Uint8Array] as const
  }

  it("keeps the bytes of every character, whatever is put between them", () => {
    const stored = fc.array(fc.constantFrom("EEE0", "FBFC", "8790", "81E0", "ED40", "F040", "61", "0A"), {
      maxLength: 30,
    })
    fc.assert(
      fc.property(stored, fc.array(fc.boolean()), (parts, marks) => {
        const mark = (all: Array<string>, added: string) =>
          all.map((part, at) => (marks[at] ? added + part : part)).join("")
        const [, result] = edit(hex(parts.join("")), "shift_jis", (text) => mark([...text], "x"))
        expect(result).toEqual(hex(mark(parts, "78")))
      }),
      { seed: 1, numRuns: 300 },
    )
  })

  it("reads as the new text, though the encoding has a state", () => {
    const parts = ["1B2440467C", "1B2442467C4B5C", "1B284A5C61", "1B28420A61", "1B2842615C"]
    const edits = fc.array(fc.tuple(fc.nat(12), fc.nat(3), fc.constantFrom("", "a", "本", "¥", "\\", "\n")), {
      maxLength: 3,
    })
    fc.assert(
      fc.property(fc.array(fc.constantFrom(...parts)), fc.constantFrom("", "1B2842"), edits, (stored, end, all) => {
        const [text, result] = edit(hex(stored.join("") + end), "iso-2022-jp", (text) =>
          all.reduce((text, [at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut), text),
        )
        expect(codecOf("iso-2022-jp").decoder()(result)).toBe(text)
      }),
      { seed: 1, numRuns: 1000 },
    )
  })
})

it("the codecs that are published agree with those that are tested here, on short and long text", async () => {
  const code = vendored(sourceOf("text", "vendor/legacyEncodings.ts"))
  const { makeCodec } = await import(`data:text/javascript;base64,${Buffer.from(code).toString("base64")}`)
  const everyByte = Uint8Array.from({ length: 256 }, (_, byte) => byte)
  for (const encoding of "shift_jis euc-kr euc-jp iso-2022-jp gb18030 big5 windows-1252 windows-874 ibm866".split(
    " ",
  )) {
    const [built, tested] = [makeCodec(encoding), codecOf(encoding)]
    for (const ascii of [0, 1, 40, 300, 20_000].map((length) => "a".repeat(length))) {
      const stored = bytes(ascii, everyByte)
      expect(built.decoder(true)(stored)).toBe(tested.decoder(true)(stored))
      const text = ascii + (encoding.startsWith("windows") ? "€" : "я")
      expect([...built.encode(text)]).toEqual([...tested.encode(text)])
      expect(built.decoder()(built.encode(ascii))).toBe(ascii)
    }
  }
})

const hasGnuIconv = /GLIBC|GNU libc/.test(String(spawnSync("iconv", ["--version"]).stdout))

describe.skipIf(!hasGnuIconv)("by glibc's iconv, over all the characters that it has in", () => {
  const iconv = (from: string, to: string, input: Uint8Array) =>
    spawnSync("iconv", ["-c", "-f", from, "-t", to], { input, maxBuffer: 2 ** 26 }).stdout
  const pointsUpTo = (end: number) =>
    Array.from({ length: end - 0x20 }, (_, index) => String.fromCodePoint(index + 0x20)).filter(
      (character) => !/\p{Cs}/u.test(character),
    )
  const [basic, all] = [pointsUpTo(0x10000), pointsUpTo(process.env.PATHKIT_RUNS ? 0x110000 : 0x30000)]
  /** Characters with two spellings, of which the standard writes the one that glibc does not read as the same. */
  const respelt = (encoding: string, character: string, spelling: string) =>
    (encoding === "euc-jp" && (/^[\xad\xf9-\xfc]/.test(spelling) || character === "～")) ||
    (encoding === "big5" && (spelling.startsWith("\xc6") || "嘅廐悤瀞猪覩鍮靝".includes(character)))
  const jis = "¢£¬‖−〜"

  // The third column is where glibc's table and the Encoding Standard's differ, and the standard holds.
  it.each<[string, string, RegExp?]>([
    ["shift_jis", "CP932"],
    ["euc-kr", "CP949"],
    ["gbk", "GBK"],
    ["gb18030", "GB18030", /[\ue5e5𠂇𠂉𠃌𡗗𢦏𤇾]/u],
    ["big5", "BIG5-HKSCS", /[\x80¢£¥•‾∼☉♁／＼､]/u],
    ["euc-jp", "EUC-JP", new RegExp(`[\x80-\x9f${jis}]`)],
    ["iso-2022-jp", "ISO-2022-JP", new RegExp(`[${jis}]`)],
    ["ibm866", "IBM866"],
    ["koi8-r", "KOI8-R"],
    ["koi8-u", "KOI8-U", /[╝╬]/],
    ["macintosh", "MACINTOSH", /[Δ\ue01e]/],
    ["x-mac-cyrillic", "MAC-CYRILLIC", /¤/],
    ...[2, 3, 4, 5, 6, 7, 8, 10, 13, 14, 15, 16].map((n): [string, string] => [`iso-8859-${n}`, `ISO-8859-${n}`]),
    ...[874, 1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258].map((n): [string, string] => [
      `windows-${n}`,
      `CP${n}`,
    ]),
  ])("%s, both ways", (encoding, name, differs) => {
    const candidates = /gb18030|big5/.test(encoding) ? all : basic
    const stored = iconv("UTF-8", name, bytes(candidates.join("\n")))
    const [theirs, spellings] = [
      iconv(name, "UTF-8", stored).toString().split("\n"),
      stored.toString("latin1").split("\n"),
    ]
    const ours = codecOf(encoding).decoder(true)(stored).split("\n")
    // In these two, iconv also composes a letter and its accents.
    const composed = (index: number) => /125[58]/.test(name) && spellings[index].length > 1
    const shared = [...candidates.keys()].filter(
      (at) => theirs[at] === candidates[at] && !differs?.test(theirs[at]) && !composed(at),
    )
    expect(shared.length).toBeGreaterThan(170)
    expect(shared.filter((at) => ours[at] !== theirs[at]).map((at) => theirs[at])).toEqual([])

    const written = encodeLegacy(shared.map((at) => theirs[at]).join("\n"), encoding) as Uint8Array
    const read = iconv(name, "UTF-8", written).toString().split("\n")
    const ourSpellings = Buffer.from(written).toString("latin1").split("\n")
    const misread = shared.filter(
      (at, index) => read[index] !== theirs[at] && !respelt(encoding, theirs[at], ourSpellings[index]),
    )
    expect(misread.map((at) => theirs[at])).toEqual([])
  })
})
