import type { Driver, Handle, OpenOptions } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"

const refuse = (operation: string, target: string | Handle, destination?: string): Effect.Effect<never, FileError> =>
  Effect.suspend(() =>
    Effect.fail(
      FileError.fromCode("EROFS", {
        operation,
        path: typeof target === "string" ? target : target.path,
        destination,
        detail: "this program is confined with readOnly, so it can change nothing",
      }),
    ),
  )

const changes = (options: OpenOptions | undefined): boolean =>
  Boolean(options?.write || options?.append || options?.create || options?.truncate)

/** `driver`, with every change refused before it is looked at. */
export const readOnly = (driver: Driver): Driver => ({
  ...driver,
  open: (path, options) => (changes(options) ? refuse("open", path) : driver.open(path, options)),
  access: (path, access) =>
    Effect.flatMap(driver.access(path, access), () => (access?.write ? refuse("access", path) : Effect.void)),
  write: (handle) => refuse("write", handle),
  truncate: (handle) => refuse("truncate", handle),
  makeDirectory: (path) => refuse("makeDirectory", path),
  removeDirectory: (path) => refuse("removeDirectory", path),
  unlink: (path) => refuse("unlink", path),
  rename: (from, to) => refuse("rename", from, to),
  link: (existing, path) => refuse("link", existing, path),
  symlink: (target, path) => refuse("symlink", path, target),
  chmod: (target) => refuse("chmod", target),
  chown: (target) => refuse("chown", target),
  utimes: (target) => refuse("utimes", target),
  writeFile: undefined,
  copyFile: undefined,
})
