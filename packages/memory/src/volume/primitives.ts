import type { Handle, Primitives } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Batches from "@pathkit/seam/Batches"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import * as Attributes from "./attributes.js"
import * as Handles from "./handles.js"
import * as Names from "./names.js"
import { realPath, resolve } from "./resolve.js"
import type { Volume } from "./volume.js"
import { subscribe } from "./watch.js"

/** Runs one system call on the table, and names it in the error if it is refused. */
export type Call = <A>(
  operation: string,
  path: string,
  body: () => A,
  destination?: string,
) => Effect.Effect<A, FileError>

const textOf = (target: string | Handle): string => (typeof target === "string" ? target : target.path)

/** The calls of the inode table as effects. */
export const primitives = (volume: Volume, call: Call): Primitives => ({
  open: (path, options) => call("open", path, () => Handles.open(volume, path, options)),
  close: (handle) => call("close", handle.path, () => Handles.close(volume, handle)),
  read: (handle, length, position) =>
    call("read", handle.path, () => Handles.read(volume, Handles.opened(volume, handle), length, position)),
  write: (handle, bytes, position) =>
    call("write", handle.path, () => Handles.write(volume, Handles.opened(volume, handle), bytes, position)),
  truncate: (handle, size) =>
    call("truncate", handle.path, () => Handles.truncate(volume, Handles.opened(volume, handle), size)),
  sync: (handle) => call("sync", handle.path, () => volume.sync(Handles.opened(volume, handle).inode)),
  stat: (target) => call("stat", textOf(target), () => volume.stat(Attributes.inodeOf(volume, target))),
  lstat: (path) => call("lstat", path, () => volume.stat(resolve(volume, path, false))),
  list: (path) => call("list", path, () => Names.list(volume, path)),
  makeDirectory: (path, mode) => call("makeDirectory", path, () => Names.makeDirectory(volume, path, mode)),
  removeDirectory: (path) => call("removeDirectory", path, () => Names.removeDirectory(volume, path)),
  unlink: (path) => call("unlink", path, () => Names.unlink(volume, path)),
  rename: (from, to) => call("rename", from, () => Names.rename(volume, from, to), to),
  link: (existing, path) => call("link", existing, () => Names.link(volume, existing, path), path),
  symlink: (target, path) => call("symlink", path, () => Names.symlink(volume, target, path), target),
  readLink: (path) => call("readLink", path, () => Names.readLink(volume, path)),
  realPath: (path) => call("realPath", path, () => realPath(volume, path)),
  access: (path, access) => call("access", path, () => Attributes.access(volume, path, access)),
  chmod: (target, mode) => call("chmod", textOf(target), () => Attributes.chmod(volume, target, mode)),
  chown: (target, owner, options) =>
    call("chown", textOf(target), () => Attributes.chown(volume, target, owner, options)),
  utimes: (target, times, options) =>
    call("utimes", textOf(target), () => Attributes.utimes(volume, target, times, options)),
  watch: (path, options) =>
    Stream.unwrapScoped(
      Effect.map(
        Effect.acquireRelease(
          call("watch", path, () => subscribe(volume, path, options?.recursive === true)),
          ({ cancel }) => Effect.sync(cancel),
        ),
        ({ next }) => {
          options?.onReady?.()
          return Batches.stream(next)
        },
      ),
    ),
})
