/** The calls that read and set what the system knows about a file. */
import type { Driver, Handle, Stat } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import type { Extensions } from "@pathkit/driver/port/extensions"
import type * as Effect from "effect/Effect"
import type { BigIntStats, Stats } from "node:fs"
import type { Host } from "../host.js"
import { change, type Done, errno, query, queryEach } from "./call.js"
import type { Descriptors } from "./descriptors.js"
import { fileType } from "./fileType.js"
import type { Spelling } from "./spelling.js"

type Metadata = Pick<Driver, "stat" | "lstat" | "access" | "chmod" | "chown" | "utimes"> & Pick<Extensions, "statMany">

const toStat = (stats: Stats | BigIntStats): Stat => ({
  type: fileType(stats),
  size: Number(stats.size),
  mode: Number(stats.mode) & 0o7777,
  uid: Number(stats.uid),
  gid: Number(stats.gid),
  nlink: Number(stats.nlink),
  dev: Number(stats.dev),
  ino: Number(stats.ino),
  identity: `${stats.dev}:${stats.ino}`,
  atime: stats.atime,
  mtime: stats.mtime,
  ctime: stats.ctime,
  birthtime: stats.birthtime,
})

type Ask<Target> = (target: Target, options: { bigint: boolean }, done: Done<Stats | BigIntStats>) => void

const [asNumbers, asBigInts] = [{ bigint: false }, { bigint: true }]

/** Asks again, for slower big integers, only where a double has rounded the inode's number: NTFS uses all 64 bits. */
const exactly = <Target>(ask: Ask<Target>, target: Target, done: Done<Stat>): void =>
  ask(target, asNumbers, (error, stats) => {
    if (!stats || Number.isSafeInteger(stats.ino)) return done(error, stats && toStat(stats))
    ask(target, asBigInts, (error, stats) => done(error, stats && toStat(stats)))
  })

/** All answers that are ready are taken in one turn of the event loop, so more would stall it. */
const statsAtOnce = 128

const valid = (time: Date): Date => {
  if (Number.isNaN(time?.getTime?.() ?? NaN)) throw errno("EINVAL")
  return time
}

export const metadata = ({ fs }: Host, { toNative }: Spelling, descriptors: Descriptors): Metadata => {
  /** A call that the system offers both by path and by descriptor. */
  const on = <A, B>(
    run: (site: { operation: string; path: string }, start: (done: Done<A>) => void) => Effect.Effect<B, FileError>,
    operation: string,
    target: string | Handle,
    byPath: (path: string | Buffer, done: Done<A>) => void,
    byDescriptor: (fd: number, done: Done<A>) => void,
  ): Effect.Effect<B, FileError> =>
    typeof target === "string"
      ? run({ operation, path: target }, (done) => byPath(toNative(target), done))
      : run({ operation, path: target.path }, (done) =>
          descriptors.use(target, done, ({ fd }, done) => byDescriptor(fd, done)),
        )

  return {
    stat: (target) =>
      on<Stat, Stat>(
        query,
        "stat",
        target,
        (path, done) => exactly(fs.stat, path, done),
        (fd, done) => exactly(fs.fstat, fd, done),
      ),
    lstat: (path) => query({ operation: "lstat", path }, (done) => exactly(fs.lstat, toNative(path), done)),
    statMany: (paths, options) => {
      const operation = options?.followLinks === false ? "lstat" : "stat"
      const ask: Ask<string | Buffer> = fs[operation]
      return queryEach<Stat>(operation, paths, statsAtOnce, (path, done) => exactly(ask, toNative(path), done))
    },
    access: (path, { execute, read, write } = {}) =>
      query({ operation: "access", path }, (done) => {
        const { R_OK, W_OK, X_OK } = fs.constants
        fs.access(toNative(path), (read ? R_OK : 0) | (write ? W_OK : 0) | (execute ? X_OK : 0), done)
      }),
    chmod: (target, mode) =>
      on(
        change,
        "chmod",
        target,
        (path, done) => fs.chmod(path, mode, done),
        (fd, done) => fs.fchmod(fd, mode, done),
      ),
    chown: (target, { gid = -1, uid = -1 }, options) =>
      on(
        change,
        "chown",
        target,
        (path, done) => (options?.followLinks === false ? fs.lchown : fs.chown)(path, uid, gid, done),
        (fd, done) => fs.fchown(fd, uid, gid, done),
      ),
    utimes: (target, { atime, mtime }, options) =>
      on(
        change,
        "utimes",
        target,
        (path, done) =>
          (options?.followLinks === false ? fs.lutimes : fs.utimes)(path, valid(atime), valid(mtime), done),
        (fd, done) => fs.futimes(fd, valid(atime), valid(mtime), done),
      ),
  }
}
