/** The calls that read directories. */
import type { Child, Driver } from "@pathkit/driver/Driver"
import type { Dirent } from "node:fs"
import type { Host } from "../host.js"
import { type Done, query, queryEach } from "./call.js"
import { fileType } from "./fileType.js"
import type { Spelling } from "./spelling.js"

type Listing = ReadonlyArray<Child>

export const listing = ({ fs }: Host, { fromNative, toNative }: Spelling): Pick<Driver, "list" | "listMany"> => {
  const listBytes = (native: string | Buffer, done: Done<Listing>): void =>
    fs.readdir(native, { encoding: "buffer" }, (error, names) =>
      error
        ? done(error)
        : done(
            null,
            names.map((name) => ({ name: fromNative(name) })),
          ),
    )

  /**
   * Text is much the cheaper to ask for, but shows a byte that is not UTF-8 as U+FFFD: only then are the bytes asked
   * for. So they are when Node, on a filesystem that lists no types, fails to stat one of the names on our behalf.
   */
  const list = (path: string, done: Done<Listing>): void => {
    const native = toNative(path)
    fs.readdir(native, { withFileTypes: true }, (error, found) => {
      if (error) return error.syscall === "lstat" ? listBytes(native, done) : done(error)
      // In place, since a walk is as fast as it makes little garbage.
      const children: Array<Child | Dirent> = found
      for (let index = 0; index < found.length; index++) {
        const { name } = found[index]
        if (name.includes("\ufffd")) return listBytes(native, done)
        children[index] = { name, type: fileType(found[index]) }
      }
      done(null, children)
    })
  }

  return {
    list: (path) => query({ operation: "list", path }, (done) => list(path, done)),
    listMany: (paths) => queryEach("list", paths, Infinity, list),
  }
}
