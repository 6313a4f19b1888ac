/**
 * `node:fs` as Node and libuv document it on macOS, and on Windows where Wine cannot show it, played on a real temporary
 * directory. Only what differs from Linux is played: the rest is the host's own behaviour.
 */
import * as fs from "node:fs"

const failure = (code, syscall) => Object.assign(new Error(code), { code, syscall })
const typeAt = (path) => {
  try {
    const stats = fs.lstatSync(path)
    return stats.isDirectory() ? "directory" : stats.isSymbolicLink() ? "link" : "file"
  } catch {
    return undefined
  }
}

const dangles = (path) => typeAt(path) === "link" && !fs.existsSync(path)

const bothSystems = {
  ...fs,
  unlink: (path, done) => (typeAt(path) === "directory" ? done(failure("EPERM", "unlink")) : fs.unlink(path, done)),
}

export const darwin = (root) => ({
  platform: "darwin",
  cwd: () => root,
  tmpdir: () => root,
  fs: {
    ...bothSystems,
    link: (existing, path, done) => fs.link(fs.realpathSync(existing), path, done),
    mkdir: (path, mode, done) => (path === "/" ? done(failure("EISDIR", "mkdir")) : fs.mkdir(path, mode, done)),
    // `pwrite` keeps to its position even where the file was opened to append.
    open: (path, flags, mode, done) =>
      fs.open(path, flags, mode, (error, fd) => {
        paths.set(fd, path)
        done(error, fd)
      }),
    write: (fd, bytes, offset, length, position, done) => {
      if (position === null) return fs.write(fd, bytes, offset, length, null, done)
      const plain = fs.openSync(paths.get(fd), "r+")
      fs.write(plain, bytes, offset, length, position, (error, count) => fs.close(plain, () => done(error, count)))
    },
  },
})

const paths = new Map()

/** `root` plays drive C, with its links, hidden files and cloud placeholders. `state.linkless` plays exFAT. */
export const windows = (root, state = { privileged: true }) => {
  const real = (native) => {
    if (!/^C:\\[^/]*$/.test(native)) throw new Error(`not a native path: ${native}`)
    return root + native.slice(3).replaceAll("\\", "/")
  }
  const native = (path) => `c:\\${`${path}/`.slice(root.length, -1).replaceAll("/", "\\")}`
  const { O_NOFOLLOW: _, ...constants } = fs.constants

  const played = {
    ...bothSystems,
    constants,
    open: (path, flags, mode, done) => {
      const { O_CREAT, O_EXCL, O_TRUNC } = fs.constants
      // Dot files play the hidden ones.
      if (flags & O_CREAT && flags & O_TRUNC && !(flags & O_EXCL) && /\/\.[^/]+$/.test(path) && typeAt(path))
        return done(failure("EPERM", "open"))
      fs.open(path, dangles(path) ? flags & ~O_EXCL : flags, mode, done)
    },
    // libuv lists every reparse point as a link. Names that end in ".cloud" play those that are none.
    readdir: (path, options, done) =>
      fs.readdir(path, options, (error, found) => {
        const asLink = { isFile: () => false, isSymbolicLink: () => true }
        done(
          error,
          found?.map((entry) => (entry.name?.endsWith(".cloud") ? Object.assign(entry, asLink) : entry)),
        )
      }),
    copyFile: (from, to, mode, done) => fs.copyFile(from, to, dangles(to) ? 0 : mode, done),
    link: (existing, path, done) => (state.linkless ? done(failure("EISDIR", "link")) : fs.link(existing, path, done)),
    rmdir: (path, done) => (typeAt(path) === "link" ? fs.unlink(path, done) : fs.rmdir(path, done)),
  }

  /** Takes native paths in its first `count` arguments. */
  const onPaths =
    (call, count = 1) =>
    (...args) =>
      call(...args.map((arg, index) => (index < count ? real(arg) : arg)))
  const one = [
    "open",
    "stat",
    "lstat",
    "access",
    "chmod",
    "chown",
    "lchown",
    "utimes",
    "lutimes",
    "readdir",
    "readFile",
    "mkdir",
    "rmdir",
    "unlink",
  ]

  return {
    platform: "win32",
    cwd: () => "c:\\",
    tmpdir: () => "C:\\Temp",
    fs: {
      ...played,
      ...Object.fromEntries(one.map((name) => [name, onPaths(played[name])])),
      ...Object.fromEntries(["rename", "link", "copyFile"].map((name) => [name, onPaths(played[name], 2)])),
      watch: (path, ...rest) => fs.watch(real(path), ...rest),
      symlink: (target, path, done) => {
        if (!state.privileged) return done(failure("EPERM", "symlink"))
        const isAbsolute = target.startsWith("C:\\")
        fs.symlink(isAbsolute ? real(target) : target.replaceAll("\\", "/"), real(path), done)
      },
      readlink: onPaths((path, _encoding, done) =>
        fs.readlink(path, (error, target) =>
          error
            ? done(error.code === "EINVAL" ? failure("UNKNOWN", "readlink") : error)
            : done(
                null,
                Buffer.from(target.startsWith("/") ? `\\\\?\\${native(target)}` : target.replaceAll("/", "\\")),
              ),
        ),
      ),
      realpath: {
        native: onPaths((path, _encoding, done) =>
          fs.realpath.native(path, (error, found) => (error ? done(error) : done(null, Buffer.from(native(found))))),
        ),
      },
    },
  }
}
