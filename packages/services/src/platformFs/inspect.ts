/** What stands at a name, asked of a standard `FileSystem`. Effect 3's has no `lstat`, and lists without types. */
import type * as FileSystem from "@effect/platform/FileSystem"
import type { Driver, Stat } from "@pathkit/driver/Driver"
import { recover, unless } from "@pathkit/driver/errors/recover"
import type { FileError } from "@pathkit/driver/FileError"
import { nameOf, parentOf } from "@pathkit/driver/paths/locate"
import { byteLength } from "@pathkit/path/path/bytes"
import * as Platform from "@pathkit/seam/Platform"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import { call, notText } from "./errors.js"

export interface Inspection extends Pick<Driver, "lstat" | "list" | "readLink"> {
  readonly stat: (path: string) => Effect.Effect<Stat, FileError>
}

const timeOf = (time: Option.Option<Date>): Date => Option.getOrElse(time, () => new Date(0))

/** Without an inode number, `name` is the file's identity. */
export const toStat = (info: FileSystem.File.Info, name: string): Stat => {
  const ino = Option.getOrUndefined(info.ino)
  return {
    type: info.type,
    size: Number(info.size),
    mode: info.mode & 0o7777,
    uid: Option.getOrElse(info.uid, () => 0),
    gid: Option.getOrElse(info.gid, () => 0),
    nlink: Number(Option.getOrElse(info.nlink, () => 1)),
    dev: Number(info.dev),
    ino: Number(ino ?? 0),
    identity: ino ? `${info.dev}:${ino}` : name,
    atime: timeOf(info.atime),
    mtime: timeOf(info.mtime),
    ctime: timeOf(info.mtime),
    birthtime: timeOf(info.birthtime),
  }
}

export const inspection = (fs: FileSystem.FileSystem): Inspection => {
  const { lstat: ownLstat, readDirectoryEntries } = Platform.newer(fs)

  const realName = (path: string): Effect.Effect<string> =>
    Effect.catchAll(fs.realPath(path), () => Effect.succeed(path))

  // A name that is not UTF-8 is listed with U+FFFD in it and then is not found, which must not pass for its having gone.
  const unlessMangled = <A>(operation: string, path: string, asked: Effect.Effect<A, FileError>) =>
    nameOf(path).includes("\ufffd")
      ? recover(asked, ["NotFound"], (error) =>
          Effect.flatMap(
            call(operation, path, () => fs.readDirectory(parentOf(path))),
            (names) => (names.includes(nameOf(path)) ? notText(operation, path) : Effect.fail(error)),
          ),
        )
      : asked

  const statBy = (operation: string, ask: FileSystem.FileSystem["stat"], path: string) =>
    Effect.flatMap(
      unlessMangled(
        operation,
        path,
        call(operation, path, () => ask(path)),
      ),
      (info) =>
        Option.getOrUndefined(info.ino) || info.type === "SymbolicLink"
          ? Effect.succeed(toStat(info, `link:${path}`))
          : Effect.map(realName(path), (name) => toStat(info, name)),
    )

  const readLink: Inspection["readLink"] = (path) => call("readLink", path, () => fs.readLink(path))

  const linkStat = (path: string, target: string): Effect.Effect<Stat, FileError> =>
    Effect.map(statBy("lstat", fs.stat, parentOf(path)), (parent) => ({
      ...parent,
      type: "SymbolicLink",
      size: byteLength(target),
      mode: 0o777,
      nlink: 1,
      ino: 0,
      identity: `${parent.identity}/${nameOf(path)}`,
    }))

  // Any other failure leaves it open whether this is a link, and a wrong "no" would let a removal follow it.
  const meansNoLink = ({ code, reason }: FileError): boolean =>
    code === undefined
      ? reason !== "PermissionDenied" && reason !== "Busy"
      : code === "EINVAL" || reason === "NotFound" || reason === "Unsupported"

  const derivedLstat: Inspection["lstat"] = (path) =>
    Effect.matchEffect(
      call("lstat", path, () => fs.readLink(path)),
      {
        onSuccess: (target) => linkStat(path, target),
        onFailure: (error) => (meansNoLink(error) ? statBy("lstat", fs.stat, path) : Effect.fail(error)),
      },
    )

  return {
    stat: (path) => statBy("stat", fs.stat, path),
    lstat: ownLstat ? (path) => statBy("lstat", ownLstat, path) : derivedLstat,
    readLink,
    list: (path) =>
      unlessMangled(
        "list",
        path,
        call("list", path, () =>
          readDirectoryEntries
            ? Effect.map(readDirectoryEntries(path), (entries) =>
                entries.map(({ name, type }) => (type === "Unknown" ? { name } : { name, type })),
              )
            : Effect.map(fs.readDirectory(path), (names) => names.map((name) => ({ name }))),
        ),
      ),
  }
}

/** Whether the last name of `path` is a link. What cannot be found is none. */
export const isLink = ({ lstat }: Inspection, path: string): Effect.Effect<boolean, FileError> =>
  Effect.map(unless(["NotFound"], lstat(path)), (stat) => stat?.type === "SymbolicLink")
