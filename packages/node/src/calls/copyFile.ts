/**
 * Copying a file. libuv's copy is the fastest, but it fills in holes, cannot be stopped, spins for ever where a file
 * holds less than its size says, and from 1.49 gives the copy the owner of its source. So it gets only the files for
 * which none of that matters.
 */
import type { Stats } from "node:fs"
import type { Host } from "../host.js"
import { type Done, errno, type Progress } from "./call.js"
import { writeAll } from "./writeFile.js"

type Native = string | Buffer

const largestAtOnce = 16 * 1024 * 1024

const chunkSize = 1024 * 1024

/** The smallest hole that a filesystem keeps. */
const block = 4096

const zeros = Buffer.alloc(block)

/** The files of /sys are so too. */
const hasHoles = ({ blocks, size }: Stats): boolean => blocks * 512 < size

/** Where the run of blocks that starts at `start`, and that are all `empty` or all not, ends. */
const endOfRun = (bytes: Buffer, start: number, empty: boolean): number => {
  let end = start
  while (end < bytes.length && zeros.equals(bytes.subarray(end, end + block)) === empty) end += block
  return Math.min(end, bytes.length)
}

const pump = (
  host: Host,
  source: number,
  target: number,
  stats: Stats,
  progress: Progress,
  done: Done<never>,
): void => {
  const { fs } = host
  const sparse = hasHoles(stats)
  const buffer = Buffer.allocUnsafeSlow(Math.min(stats.size + block, chunkSize))
  const from = (position: number): void =>
    fs.read(source, buffer, 0, buffer.length, null, (error, count) => {
      if (error || progress.stopped) return done(error ?? errno("ECANCELED"))
      if (count === 0) return sparse ? fs.ftruncate(target, position, done) : done(null)
      const bytes = buffer.subarray(0, count)
      const write = (offset: number): void => {
        const start = sparse ? endOfRun(bytes, offset, true) : offset
        if (start === count) return from(position + count)
        const end = sparse ? endOfRun(bytes, start, false) : count
        const run = bytes.subarray(start, end)
        writeAll(host, target, run, position + start, progress, (error) => (error ? done(error) : write(end)))
      }
      write(0)
    })
  from(0)
}

const copyBytes = (host: Host, from: Native, to: Native, stats: Stats, progress: Progress, done: Done<never>): void => {
  const { fs } = host
  const { O_CREAT, O_EXCL, O_NONBLOCK, O_RDONLY, O_WRONLY } = fs.constants
  fs.open(from, O_RDONLY | O_NONBLOCK, 0, (error, source) => {
    if (error) return done(error)
    const end: Done<never> = (error) => fs.close(source, () => done(error))
    fs.open(to, O_WRONLY | O_CREAT | O_EXCL, stats.mode & 0o700, (error, target) => {
      if (error) return end(error)
      const close: Done<never> = (error) =>
        fs.close(target, (closing) => (error || closing ? fs.unlink(to, () => end(error ?? closing)) : end(null)))
      pump(host, source, target, stats, progress, (error) => {
        if (error) return close(error)
        // A share that keeps no modes refuses, and is no worse for it.
        fs.fchmod(target, stats.mode & 0o7777, (error) =>
          close(/^(?:EPERM|ENOTSUP)$/.test(error?.code ?? "") ? null : error),
        )
      })
    })
  })
}

const copiesOwner = (): boolean => {
  const [major, minor] = (process.versions.uv ?? "0").split(".").map(Number)
  return major > 1 || minor >= 49
}

export type CopyFile = (from: Native, to: Native, directory: Native, progress: Progress, done: Done<never>) => void

/** `directory` is the one that will hold `to`. */
export const makeCopyFile = (host: Host): CopyFile => {
  const { fs, platform } = host
  const { COPYFILE_EXCL, COPYFILE_FICLONE, COPYFILE_FICLONE_FORCE } = fs.constants
  const checksOwner = copiesOwner()

  /** Whether libuv's copy would have the owner and the group of any other new file there. */
  const ownerIsRight = ({ gid, uid }: Stats, directory: Native, answer: (isRight: boolean) => void): void => {
    if (!checksOwner) return answer(true)
    if (uid !== process.geteuid?.()) return answer(false)
    fs.stat(directory, (error, parent) =>
      answer(!error && gid === (platform !== "linux" || parent.mode & 0o2000 ? parent.gid : process.getegid?.())),
    )
  }

  return (from, to, directory, progress, done) => {
    const whole = (): void => fs.copyFile(from, to, COPYFILE_EXCL | COPYFILE_FICLONE, done)
    // There the system copies, and has none of these faults.
    if (platform === "win32") return whole()
    fs.stat(from, (error, stats) => {
      if (error) return done(error)
      const byBytes = (): void => copyBytes(host, from, to, stats, progress, done)
      ownerIsRight(stats, directory, (isRight) => {
        if (!isRight) byBytes()
        else if (stats.size <= largestAtOnce && !hasHoles(stats)) whole()
        else fs.copyFile(from, to, COPYFILE_EXCL | COPYFILE_FICLONE_FORCE, (error) => (error ? byBytes() : done(null)))
      })
    })
  }
}
