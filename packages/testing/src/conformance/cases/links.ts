/** symlink, readLink, realPath and link. */
import { type Case, fails, given, gives, has } from "../bench.js"

export const links: ReadonlyArray<Case> = [
  {
    name: "symlink: a relative target starts at the link, and is kept as written",
    needs: ["SymbolicLinks"],
    steps: ({ at, directory, fs, holds, put }) => [
      directory("t"),
      directory("t/d"),
      put("t/f", "target"),
      fs.symlink("../f", at("t/d/l")),
      holds("t/d/l", "target"),
      gives(fs.readLink(at("t/d/l")), "../f"),
      fs.symlink(at("t/f"), at("absolute")),
      holds("absolute", "target"),
    ],
  },
  {
    name: "symlink: refuses a taken name, and a dangling link takes one",
    needs: ["SymbolicLinks"],
    steps: ({ at, directory, fs, missing, opened }) => [
      fs.symlink("no", at("l")),
      fails(fs.symlink("other", at("l")), "EEXIST"),
      fails(directory("l"), "EEXIST"),
      fails(opened("l", { write: true, create: true, exclusive: true }), "EEXIST"),
      missing("no"),
    ],
  },
  {
    name: "symlink: a chain of 40 is followed, and one of 41 is ELOOP",
    needs: ["SymbolicLinks"],
    rules: ["posix"],
    steps: ({ at, fs, holds, put }) => [
      put("0", "end"),
      ...Array.from({ length: 41 }, (_, index) => fs.symlink(`${index}`, at(`${index + 1}`))),
      holds("40", "end"),
      fails(fs.stat(at("41")), "ELOOP"),
    ],
  },
  {
    name: "symlink: a loop is ELOOP",
    needs: ["SymbolicLinks"],
    steps: ({ at, fs }) => [
      fs.symlink("b", at("a")),
      fs.symlink("a", at("b")),
      fails(fs.stat(at("a")), "ELOOP"),
      fails(fs.realPath(at("a")), "ELOOP"),
    ],
  },
  {
    name: "lstat: sees a link, where stat sees its target",
    needs: ["SymbolicLinks"],
    steps: ({ at, fs, put }) => [
      put("file", "a"),
      fs.symlink("file", at("l")),
      fs.symlink("no", at("dangling")),
      has(fs.lstat(at("l")), { type: "SymbolicLink", size: 4 }),
      has(fs.stat(at("l")), { type: "File", size: 1 }),
      has(fs.lstat(at("dangling")), { type: "SymbolicLink" }),
      fails(fs.stat(at("dangling")), "ENOENT"),
      given(fs.list(at("")), (children) =>
        children.flatMap(({ name, type }) => (type ? [has(fs.lstat(at(name)), { type })] : [])),
      ),
    ],
  },
  {
    name: "open: creates through a dangling link, and noFollow refuses a link with ELOOP",
    needs: ["SymbolicLinks"],
    steps: ({ at, fs, holds, opened, put }) => [
      fs.symlink("f", at("l")),
      put("l", "through"),
      holds("f", "through"),
      fails(opened("l", { noFollow: true }), "ELOOP"),
      opened("f", { noFollow: true }),
    ],
  },
  {
    name: "unlink, rename, removeDirectory: act on a link, not on its target",
    needs: ["SymbolicLinks"],
    steps: ({ at, directory, fs, lists }) => [
      directory("d"),
      fs.symlink("d", at("l")),
      fails(fs.removeDirectory(at("l")), "ENOTDIR"),
      fs.rename(at("l"), at("m")),
      gives(fs.readLink(at("m")), "d"),
      fs.unlink(at("m")),
      lists("", ["d"]),
    ],
  },
  {
    name: "readLink: what is no link is EINVAL",
    steps: ({ at, fs, put }) => [
      put("f", ""),
      fails(fs.readLink(at("f")), "EINVAL"),
      fails(fs.readLink(at("no")), "ENOENT"),
    ],
  },
  {
    name: "realPath: drops . and .. and a final /",
    steps: ({ at, directory, fs }) => [
      directory("d"),
      gives(fs.realPath(at("d/./../d/")), at("d")),
      fails(fs.realPath(at("no")), "ENOENT"),
    ],
  },
  {
    name: "realPath: resolves a link in any position",
    needs: ["SymbolicLinks"],
    steps: ({ at, directory, fs, put }) => [
      directory("d"),
      put("d/f", ""),
      fs.symlink("d", at("l")),
      fs.symlink("f", at("d/m")),
      gives(fs.realPath(at("l/m")), at("d/f")),
    ],
  },
  {
    name: "link: two names share one file, until each is removed",
    needs: ["HardLinks"],
    steps: ({ at, fs, holds, put }) => [
      put("f", "first"),
      fs.link(at("f"), at("g")),
      put("g", "second"),
      holds("f", "second"),
      given(fs.stat(at("f")), ({ identity }) => [has(fs.stat(at("g")), { identity, nlink: 2 })]),
      fs.unlink(at("f")),
      holds("g", "second"),
      has(fs.stat(at("g")), { nlink: 1 }),
    ],
  },
  {
    name: "link: refuses a taken name with EEXIST, and a directory with EPERM",
    needs: ["HardLinks"],
    steps: ({ at, directory, fs, holds, put }) => [
      put("f", "f"),
      put("g", "g"),
      directory("d"),
      fails(fs.link(at("f"), at("g")), "EEXIST"),
      holds("g", "g"),
      fails(fs.link(at("d"), at("e")), "EPERM"),
      fails(fs.link(at("no"), at("e")), "ENOENT"),
    ],
  },
  {
    name: "link: does not follow a symbolic link",
    needs: ["HardLinks", "SymbolicLinks"],
    rules: ["posix"],
    steps: ({ at, fs, put }) => [
      put("f", ""),
      fs.symlink("f", at("l")),
      fs.link(at("l"), at("m")),
      gives(fs.readLink(at("m")), "f"),
    ],
  },
]
