/** list, makeDirectory, removeDirectory, unlink and rename. */
import { type Case, equal, fails, failure, given, gives, has } from "../bench.js"

export const directories: ReadonlyArray<Case> = [
  {
    name: "list: gives each name once, with the right type if it gives one",
    steps: ({ at, directory, fs, lists, put }) => [
      put("f", ""),
      put(".hidden", ""),
      put("__proto__", ""),
      directory("d"),
      lists("", ["f", ".hidden", "__proto__", "d"]),
      lists("d", []),
      given(fs.list(at("")), (children) =>
        children.flatMap(({ name, type }) => (type ? [has(fs.lstat(at(name)), { type })] : [])),
      ),
    ],
  },
  {
    name: "list: a file is ENOTDIR, and a missing directory ENOENT",
    steps: ({ at, fs, put }) => [put("f", ""), fails(fs.list(at("f")), "ENOTDIR"), fails(fs.list(at("no")), "ENOENT")],
  },
  {
    name: "makeDirectory: makes no parents, and refuses a taken name",
    steps: ({ directory, missing, put }) => [
      directory("d"),
      put("f", ""),
      fails(directory("d"), "EEXIST"),
      fails(directory("f"), "EEXIST"),
      fails(directory("f/d"), "ENOTDIR"),
      fails(directory("no/d"), "ENOENT"),
      missing("no"),
    ],
  },
  {
    name: "removeDirectory: refuses one that holds anything with ENOTEMPTY",
    steps: ({ at, directory, fs, holds, missing, put }) => [
      directory("d"),
      put("d/f", "kept"),
      fails(fs.removeDirectory(at("d")), "ENOTEMPTY"),
      fails(fs.removeDirectory(at("d/f")), "ENOTDIR"),
      holds("d/f", "kept"),
      fs.unlink(at("d/f")),
      fs.removeDirectory(at("d")),
      missing("d"),
      fails(fs.removeDirectory(at("d")), "ENOENT"),
    ],
  },
  {
    name: "unlink: removes a file, and refuses a directory with EISDIR",
    steps: ({ at, directory, fs, lists, put }) => [
      put("f", ""),
      directory("d"),
      fs.unlink(at("f")),
      fails(fs.unlink(at("f")), "ENOENT"),
      fails(fs.unlink(at("d")), "EISDIR"),
      lists("", ["d"]),
    ],
  },
  {
    name: "rename: a directory takes what it holds along",
    steps: ({ at, directory, fs, holds, missing, put }) => [
      directory("a"),
      directory("a/b"),
      put("a/b/c", "moved"),
      fs.rename(at("a/b"), at("a/e")),
      holds("a/e/c", "moved"),
      missing("a/b/c"),
    ],
  },
  {
    name: "rename: replaces a file",
    steps: ({ at, fs, holds, lists, put }) => [
      put("new", "new"),
      put("f", "old"),
      fs.rename(at("new"), at("f")),
      holds("f", "new"),
      lists("", ["f"]),
    ],
  },
  {
    name: "rename: replaces a file, whose open handles keep the old contents",
    rules: ["posix", "darwin"],
    steps: ({ at, fs, holds, lists, opened, put, read }) => [
      put("new", "new"),
      put("f", "old"),
      opened("f", {}, (handle) => [fs.rename(at("new"), at("f")), gives(read(handle, 9), "old")]),
      holds("f", "new"),
      lists("", ["f"]),
    ],
  },
  {
    name: "rename: an open handle follows its file",
    steps: ({ at, fs, holds, missing, opened, write }) => [
      opened("f", { write: true, create: true }, (handle) => [
        write(handle, "a"),
        fs.rename(at("f"), at("g")),
        write(handle, "b"),
      ]),
      holds("g", "ab"),
      missing("f"),
    ],
  },
  {
    name: "rename: replaces an empty directory, and no other",
    steps: ({ at, directory, fs, lists, put }) => [
      ...["d", "empty", "full"].map(directory),
      put("d/f", ""),
      put("full/g", ""),
      fails(fs.rename(at("d"), at("full")), "ENOTEMPTY"),
      lists("full", ["g"]),
      fs.rename(at("d"), at("empty")),
      lists("empty", ["f"]),
    ],
  },
  {
    name: "rename: a directory onto a file is ENOTDIR, a file onto a directory EISDIR, and into itself EINVAL",
    steps: ({ at, directory, fs, holds, lists, put }) => [
      directory("d"),
      put("f", "kept"),
      fails(fs.rename(at("d"), at("f")), "ENOTDIR"),
      fails(fs.rename(at("f"), at("d")), "EISDIR"),
      fails(fs.rename(at("d"), at("d/s")), "EINVAL"),
      holds("f", "kept"),
      lists("d", []),
    ],
  },
  {
    name: "rename: onto itself changes nothing, and a missing source or parent is ENOENT",
    steps: ({ at, fs, holds, put }) => [
      put("f", "kept"),
      fs.rename(at("f"), at("f")),
      fails(fs.rename(at("no"), at("f")), "ENOENT"),
      fails(fs.rename(at("f"), at("no/f")), "ENOENT"),
      holds("f", "kept"),
    ],
  },
  {
    name: "errors: name the operation and its paths",
    steps: ({ at, fs }) => [
      given(failure(fs.rename(at("a"), at("b"))), ({ _tag, destination, operation, path }) => [
        equal("the error", [_tag, operation, path, destination], ["FileError", "rename", at("a"), at("b")]),
      ]),
      given(failure(fs.list(at("a"))), ({ operation, path }) => [
        equal("the error", [operation, path], ["list", at("a")]),
      ]),
    ],
  },
]
