/** The calls that make, move, remove and resolve names. */
import type { Driver } from "@pathkit/driver/Driver"
import type { Host } from "../host.js"
import { change, query } from "./call.js"
import type { Spelling } from "./spelling.js"

type Names = Pick<
  Driver,
  "makeDirectory" | "removeDirectory" | "unlink" | "rename" | "link" | "symlink" | "readLink" | "realPath"
>

export const names = ({ fs }: Host, { fromNative, toNative }: Spelling): Names => ({
  makeDirectory: (path, mode = 0o777) =>
    change({ operation: "makeDirectory", path }, (done) => fs.mkdir(toNative(path), mode, done)),
  removeDirectory: (path) => change({ operation: "removeDirectory", path }, (done) => fs.rmdir(toNative(path), done)),
  unlink: (path) => change({ operation: "unlink", path }, (done) => fs.unlink(toNative(path), done)),
  rename: (from, to) =>
    change({ operation: "rename", path: from, destination: to }, (done) =>
      fs.rename(toNative(from), toNative(to), done),
    ),
  link: (existing, path) =>
    change({ operation: "link", path: existing, destination: path }, (done) =>
      fs.link(toNative(existing), toNative(path), done),
    ),
  // Windows has one kind of link for files and another for directories. Given no kind, Node looks at the target.
  symlink: (target, path) =>
    change({ operation: "symlink", path, destination: target }, (done) =>
      fs.symlink(toNative(target), toNative(path), done),
    ),
  readLink: (path) =>
    query({ operation: "readLink", path }, (done) =>
      fs.readlink(toNative(path), "buffer", (error, target) => (error ? done(error) : done(null, fromNative(target)))),
    ),
  // The plain `realpath` of Node folds `..` as text, before it has looked at any link.
  realPath: (path) =>
    query({ operation: "realPath", path }, (done) =>
      fs.realpath.native(toNative(path), "buffer", (error, real) =>
        error ? done(error) : done(null, fromNative(real)),
      ),
    ),
})
