/** How paths are resolved, and which names each set of rules takes. */
import * as Effect from "effect/Effect"
import { type Bench, type Case, fails, failure, gives, has, type Steps } from "../bench.js"

export const names: ReadonlyArray<Case> = [
  {
    name: "paths: . and .. and a final / are resolved name by name",
    rules: ["posix", "darwin"],
    steps: ({ at, directory, fs, holds, put }) => [
      directory("d"),
      put("f", "found"),
      holds("d/.././f", "found"),
      has(fs.stat(at("d/")), { type: "Directory" }),
      fails(fs.stat(at("f/")), "ENOTDIR"),
      fails(fs.stat(at("no/../f")), "ENOENT"),
    ],
  },
  {
    name: "paths: .. after a link starts at the link's target",
    needs: ["SymbolicLinks"],
    rules: ["posix", "darwin"],
    steps: ({ at, directory, fs, holds, put }) => [
      directory("a"),
      directory("a/b"),
      put("a/f", "inner"),
      put("f", "outer"),
      fs.symlink("a/b", at("l")),
      holds("l/../f", "inner"),
    ],
  },
  {
    name: "names: 255 bytes are fine, and 256 are ENAMETOOLONG",
    steps: ({ lists, put }) => [
      put("n".repeat(255), ""),
      fails(put("n".repeat(256), ""), "ENAMETOOLONG"),
      lists("", ["n".repeat(255)]),
    ],
  },
  {
    name: "names: the limit counts bytes, so 128 two-byte letters are ENAMETOOLONG",
    rules: ["posix"],
    steps: ({ put }) => [put("é".repeat(127), ""), fails(put("é".repeat(128), ""), "ENAMETOOLONG")],
  },
  {
    name: "names: case, Unicode form and odd characters all count",
    rules: ["posix"],
    steps: ({ holds, lists, put }: Bench): Steps => {
      const all = ["a", "A", "\u00e9", "e\u0301", "a\\b", "c:", "line\nend", " ", "*", "CON", "😀"]
      return [...all.map((name) => put(name, name)), ...all.map((name) => holds(name, name)), lists("", all)]
    },
  },
  {
    name: "names: one that is not UTF-8 is listed, and opens again",
    needs: ["RawNames"],
    rules: ["posix"],
    steps: ({ holds, lists, put }) => [
      put("a\udcff", "ff"),
      put("a\udcfe", "fe"),
      lists("", ["a\udcff", "a\udcfe"]),
      holds("a\udcff", "ff"),
    ],
  },
  {
    name: "names: case is ignored, but kept",
    rules: ["windows", "darwin"],
    steps: ({ at, directory, fs, holds, lists, put }) => [
      put("ReadMe", "one"),
      holds("README", "one"),
      fails(directory("readme"), "EEXIST"),
      lists("", ["ReadMe"]),
      fs.rename(at("ReadMe"), at("README")),
      lists("", ["README"]),
    ],
  },
  {
    name: "names: Unicode form is ignored",
    rules: ["darwin"],
    steps: ({ holds, put }) => [put("\u00e9", "one"), holds("e\u0301", "one")],
  },
  {
    name: "names: reserved names and characters are InvalidName",
    rules: ["windows"],
    steps: ({ lists, put }) => [
      ...["NUL", "a?b", "a:b"].map((name) =>
        gives(
          Effect.map(failure(put(name, "")), (error) => error.reason),
          "InvalidName",
        ),
      ),
      lists("", []),
    ],
  },
]
