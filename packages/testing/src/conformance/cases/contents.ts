/** open, close, read, write, truncate and sync. */
import { encodeText } from "@pathkit/path/path/bytes"
import * as Effect from "effect/Effect"
import { type Bench, type Case, equal, fails, given, gives, has, type Steps } from "../bench.js"

export const contents: ReadonlyArray<Case> = [
  {
    name: "open: a file that was written reads back, byte for byte",
    steps: ({ holds, put }: Bench): Steps => {
      const text = "é\0\r\n\udcff0123456789".repeat(5000)
      return [put("f", text), holds("f", text), put("empty", ""), holds("empty", "")]
    },
  },
  {
    name: "open: a missing file is ENOENT, and is not made without create",
    steps: ({ missing, opened }) => [
      fails(opened("f", {}), "ENOENT"),
      fails(opened("f", { write: true }), "ENOENT"),
      missing("f"),
    ],
  },
  {
    name: "open: exclusive refuses a taken name with EEXIST, and leaves the file whole",
    steps: ({ holds, opened, put }) => [
      put("f", "whole"),
      fails(opened("f", { write: true, create: true, exclusive: true, truncate: true }), "EEXIST"),
      holds("f", "whole"),
      opened("g", { write: true, create: true, exclusive: true }),
      holds("g", ""),
    ],
  },
  {
    name: "open: contents stay unless truncate is set",
    steps: ({ holds, opened, put, write }) => [
      put("f", "abcdef"),
      opened("f", { write: true, create: true }, (handle) => [write(handle, "XY")]),
      holds("f", "XYcdef"),
      opened("f", { write: true, truncate: true }),
      holds("f", ""),
    ],
  },
  {
    name: "open: a missing parent is ENOENT, and a parent that is a file is ENOTDIR",
    steps: ({ put }) => [put("file", ""), fails(put("no/f", "x"), "ENOENT"), fails(put("file/x", "x"), "ENOTDIR")],
  },
  {
    name: "open: a directory is EISDIR, to read as a file or to write",
    steps: ({ directory, opened, read }) => [
      directory("d"),
      fails(
        opened("d", {}, (handle) => [read(handle, 1)]),
        "EISDIR",
      ),
      fails(opened("d", { write: true }), "EISDIR"),
    ],
  },
  {
    name: "read: moves the cursor, but not when it has a position, and gives nothing at the end",
    steps: ({ opened, put, read }) => [
      put("f", "abcdef"),
      opened("f", {}, (handle) => [
        gives(read(handle, 2), "ab"),
        gives(read(handle, 2, 3), "de"),
        gives(read(handle, 9), "cdef"),
        gives(read(handle, 1), ""),
        gives(read(handle, 1, 100), ""),
      ]),
    ],
  },
  {
    name: "read: each handle has its own cursor, and sees what another wrote",
    steps: ({ opened, put, read, write }) => [
      put("f", "abcd"),
      opened("f", {}, (reader) => [
        gives(read(reader, 1), "a"),
        opened("f", { read: true, write: true }, (writer) => [gives(read(writer, 2), "ab"), write(writer, "X")]),
        gives(read(reader, 9), "bXd"),
      ]),
    ],
  },
  {
    name: "read, write: bytes are not shared with the caller",
    steps: ({ fs, holds, opened }: Bench): Steps => {
      const bytes = encodeText("a")
      return [
        opened("f", { read: true, write: true, create: true }, (handle) => [
          fs.write(handle, bytes),
          Effect.sync(() => bytes.fill(33)),
          Effect.map(fs.read(handle, 1, 0), (result) => result.fill(63)),
        ]),
        holds("f", "a"),
      ]
    },
  },
  {
    name: "read, write: a handle that was not opened for it is EBADF",
    steps: ({ holds, opened, put, read, write }) => [
      put("f", "abc"),
      opened("f", {}, (handle) => [fails(write(handle, "x"), "EBADF")]),
      opened("f", { write: true }, (handle) => [fails(read(handle, 1), "EBADF")]),
      holds("f", "abc"),
    ],
  },
  {
    name: "write: a position leaves the cursor alone, and a gap reads as zeros",
    steps: ({ holds, opened, write }) => [
      opened("f", { write: true, create: true }, (handle) => [
        write(handle, "ab"),
        write(handle, "Z", 5),
        write(handle, "c"),
      ]),
      holds("f", "abc\0\0Z"),
    ],
  },
  {
    name: "write: with append, every write goes to the end",
    steps: ({ holds, opened, put, write }) => [
      put("f", "ab"),
      opened("f", { append: true }, (first) => [
        write(first, "c"),
        opened("f", { append: true }, (second) => [write(second, "d")]),
        write(first, "e", 0),
      ]),
      holds("f", "abcde"),
    ],
  },
  {
    name: "truncate: cuts, and extends with zeros",
    steps: ({ fs, holds, opened, put }) => [
      put("f", "abcdef"),
      opened("f", { write: true }, (handle) => [
        fs.truncate(handle, 2),
        holds("f", "ab"),
        fs.truncate(handle, 4),
        has(fs.stat(handle), { size: 4 }),
      ]),
      holds("f", "ab\0\0"),
    ],
  },
  {
    name: "sync: takes a file and a directory",
    steps: ({ fs, holds, opened, write }) => [
      opened("f", { write: true, create: true }, (handle) => [write(handle, "a"), fs.sync(handle)]),
      opened("", {}, (handle) => [fs.sync(handle)]),
      holds("f", "a"),
    ],
  },
  {
    name: "close: a closed handle is EBADF, and its id is never given again",
    steps: ({ fs, opened, put, read }) => [
      put("f", "abc"),
      opened("f", {}, (closed) => [
        fs.close(closed),
        opened("f", {}, (next) => [
          equal("whether the ids are equal", next.id === closed.id, false),
          fails(read(closed, 1), "EBADF"),
          fails(fs.stat(closed), "EBADF"),
          fails(fs.close(closed), "EBADF"),
          gives(read(next, 3), "abc"),
        ]),
      ]),
    ],
  },
  {
    name: "close: a file that was unlinked while open can be read until then, and is gone afterwards",
    steps: ({ at, fs, missing, opened, put, read }) => [
      put("f", "contents"),
      opened("f", {}, (handle) => [fs.unlink(at("f")), gives(read(handle, 99), "contents")]),
      missing("f"),
    ],
  },
  {
    name: "close: until then, a handle outlives the file's name",
    // Windows may keep the name until the last handle is closed.
    rules: ["posix", "darwin"],
    steps: ({ at, fs, missing, opened, put, read }) => [
      put("f", "contents"),
      opened("f", {}, (handle) => [
        fs.unlink(at("f")),
        missing("f"),
        put("f", "another"),
        gives(read(handle, 99), "contents"),
      ]),
    ],
  },
  {
    name: "close: frees the space of a file that has no name",
    skip: ({ capacity }) => capacity === undefined && "the option capacity is not set",
    steps: ({ at, capacity = 0, fs, opened, put }: Bench): Steps => {
      const most = "x".repeat(Math.ceil(capacity * 0.6))
      return [
        put("f", most),
        opened("f", {}, () => [fs.unlink(at("f")), fails(put("g", most), "ENOSPC")]),
        put("g", most),
      ]
    },
  },
  {
    name: "stat: gives the type and size, of a path or a handle, and one identity for each file",
    steps: ({ at, directory, fs, opened, put }) => [
      put("f", "é"),
      put("g", "é"),
      directory("d"),
      has(fs.stat(at("d")), { type: "Directory" }),
      has(fs.lstat(at("f")), { type: "File", size: 2, nlink: 1 }),
      fails(fs.stat(at("no")), "ENOENT"),
      given(fs.stat(at("f")), ({ identity }) => [
        opened("f", {}, (handle) => [has(fs.stat(handle), { type: "File", size: 2, identity })]),
        given(fs.stat(at("g")), (other) => [equal("whether g is f", other.identity === identity, false)]),
      ]),
    ],
  },
]
