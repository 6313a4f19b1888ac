import { describe, expect, it } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import * as Path from "@pathkit/path/Path"
import { Effect } from "effect"
import * as MemoryFs from "../src/MemoryFs.js"
import { codeOf, defectOf, inMemory } from "./scenario.js"

describe("under Windows rules", () => {
  const rules = "windows"

  it.effect("the program starts at C:/, and parses paths as Windows does", () =>
    inMemory({ "c:\\Users\\a.txt": "x", "/Temp/b": "y" }, { rules }, function* () {
      expect(yield* Files.cwd).toBe("C:/")
      expect(yield* Files.readText(yield* Path.parseAbsFile("c:\\users\\A.TXT"))).toBe("x")
      expect(yield* MemoryFs.dump()).toEqual({ "C:/Temp/b": "y", "C:/Users/a.txt": "x" })
    }),
  )

  it.effect("case is ignored but kept, and a rename can change it", () =>
    inMemory({ "C:/Dir/ReadMe": "old" }, { rules }, function* (driver) {
      yield* Files.writeText("C:/dir/README", "new")
      expect(yield* driver.realPath("c:/DIR/readme")).toBe("C:/Dir/ReadMe")
      expect(yield* codeOf(driver.makeDirectory("C:/DIR"))).toBe("EEXIST")
      yield* driver.rename("C:/Dir", "C:/dir")
      yield* driver.rename("C:/dir/README", "C:/dir/readme")
      expect(yield* MemoryFs.dump()).toEqual({ "C:/dir/readme": "new" })
    }),
  )

  it.effect("each drive and share is a device, and only those of the fixture exist", () =>
    inMemory({ "C:/a": "", "D:/": {}, "//host/share/b": "x" }, { rules }, function* (driver) {
      expect(yield* Files.readText("//HOST/Share/b")).toBe("x")
      expect(yield* codeOf(driver.rename("C:/a", "D:/a"))).toBe("EXDEV")
      expect(yield* codeOf(driver.stat("E:/"))).toBe("ENOENT")
      expect(yield* MemoryFs.dump()).toEqual({ "//host/share/b": "x", "C:/a": "", "D:/": {} })
    }),
  )

  it.effect(".. is folded as text, and a link's target may hold backslashes", () =>
    inMemory({ "C:/a/b/f": "", "C:/f": "", "C:/l": MemoryFs.symlink("a\\b") }, { rules }, function* (driver) {
      expect(yield* driver.realPath("C:/l/f")).toBe("C:/a/b/f")
      expect(yield* driver.realPath("C:/l/../missing/../../f")).toBe("C:/f")
    }),
  )

  it.effect.each(["nul", "COM1.txt", "a:b", "a?", "dot.", "space ", "..\\x"])("the name %j is refused", (name) =>
    inMemory({}, { rules }, function* (driver) {
      expect((yield* Effect.flip(driver.open(`C:/${name}`, { write: true, create: true }))).reason).toBe("InvalidName")
      expect((yield* Effect.flip(driver.stat(`C:/missing/${name}`))).reason).toBe("InvalidName")
    }),
  )
})

describe("under darwin rules", () => {
  const rules = "darwin"

  it.effect("case and Unicode form are ignored, and never rewritten", () =>
    inMemory({ "/Caf\u00e9": "old" }, { rules }, function* () {
      yield* Files.writeText("/cafe\u0301", "new")
      expect(yield* MemoryFs.dump()).toEqual({ "/Caf\u00e9": "new" })
    }),
  )

  it.effect("a fixture cannot hold two spellings of one name", () =>
    Effect.map(defectOf(MemoryFs.layer({ "/a": "", "/A": "" }, { rules })), (error) =>
      expect(error.message).toContain("already has a file at /a"),
    ),
  )
})

it.effect("under POSIX rules, any bytes make a name, and each spelling is its own", () => {
  const tree = { "/A": "", "/a": "", "/a\\b:": "", "/nul": "", "/\udcff": "" }
  return inMemory(tree, {}, function* (driver) {
    expect(yield* MemoryFs.dump()).toEqual(tree)
    for (const path of ["/a\0", "/\ud800"]) expect((yield* Effect.flip(driver.stat(path))).reason).toBe("InvalidName")
  })
})
