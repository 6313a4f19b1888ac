/**
 * Reading, writing and arranging files, on whichever back end the program is given.
 *
 * Each call takes a typed path or plain text. It fails with `FileError`, and for text also with `PathError`.
 *
 * @module
 */
import { FileError } from "@pathkit/driver/FileError"
import { accessors } from "@pathkit/driver/service/accessor"
import type * as Path from "@pathkit/path/Path"
import { isAbsFile, toDir } from "@pathkit/path/path/kinds"
import { PathError } from "@pathkit/path/PathError"
import * as Service from "@pathkit/seam/Service"
import * as Effect from "effect/Effect"
import type * as Option from "effect/Option"
import * as Sink from "effect/Sink"
import * as Stream from "effect/Stream"
import type { Operations } from "./files/operations.js"

export type { FileType, OpenOptions, Stat, WatchOptions } from "@pathkit/driver/Driver"
export type { CopyOptions, Progress } from "./files/copy.js"
export type { OpenFile } from "./files/handle.js"
export type { HashAlgorithm, HashOptions } from "./files/hash.js"
export type { JsonOptions, ReadJsonOptions } from "./files/json.js"
export type { DirectoryOptions } from "./files/makeDirectory.js"
export type { LockOptions } from "./files/lock.js"
export type { TimesOptions } from "./files/metadata.js"
export type { MirrorOptions, MirrorProgress, MirrorReport } from "./files/mirror.js"
export type { Change, ModifyOptions } from "./files/modify.js"
export type { TemporaryOptions } from "./files/operations.js"
export type { AppDirectories } from "./files/standardDirectories.js"
export type { ReadOptions, ReadTextOptions } from "@pathkit/driver/contents/read"
export type { RemoveOptions } from "./files/remove.js"
export type { AsyncChange } from "./files/revise.js"
export type { RotateOptions } from "./files/rotatingSink.js"
export type { StreamOptions } from "./files/stream.js"
export type { EncodingOptions } from "@pathkit/text/decode"
export type { LinesOptions } from "@pathkit/text/lines"
export type { TransferOptions } from "./files/transfer.js"
export type { WatchEvent } from "./files/watch.js"
export type { CreateOptions, WriteOptions, WriteTextOptions } from "./files/write.js"
export type { Contents, WriteAtomicOptions } from "./files/writeAtomic.js"

/** The service. It has each function of this module as a method, which needs nothing more. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- an interface keeps its name in an effect's type
export interface Files extends Operations<never> {}

/** The tag of the service, which every back end's layer provides. */
export const Files: Service.Tag<Files> = Service.tag("effect-pathkit/Files")

type Api = Operations<Files>

const method = accessors<Files, Api>(Files)

// Reading

/**
 * The text of a file, without its byte-order mark. A mark decides between UTF-8, UTF-16 and UTF-32; without one,
 * `encoding` does. Bytes that are not valid are `InvalidData`, with their offset, and never become U+FFFD.
 *
 * Law: it gives what `writeText` wrote with the same `encoding`, unless that starts with U+FEFF or looks like UTF-16.
 *
 * @example
 * Files.readText(Path.absFile("/srv/export.csv"), { encoding: "windows-1252", maxBytes: 1_000_000 })
 */
export const readText: Api["readText"] = method("readText")

/** The bytes of a file, up to 2 GiB. It reads to the end, so a pipe and a file whose size is wrong are read whole. */
export const readBytes: Api["readBytes"] = method("readBytes")

/**
 * A JSON file, read as by `readText` and decoded by `schema`. Bad JSON is `InvalidData` with its line and column, and a
 * value that does not fit is `InvalidData` with the schema's message. `comments` allows comments and final commas.
 *
 * @example
 * Files.readJson(Path.relFile("package.json"), Schema.Struct({ name: Schema.String }))
 */
export const readJson: Api["readJson"] = method("readJson")

/**
 * The bytes of a file, or of a range of it, in constant memory. Each run opens the file, and closes it as soon as the
 * stream ends, fails or is left.
 *
 * @example
 * Files.stream(Path.absFile("/srv/video.mp4"), { start: 1024, end: 2048 })
 */
export const stream: Api["stream"] = method("stream", Stream.unwrap)

/**
 * The lines of a file, decoded as by `readText`, without their ends. LF, CRLF and a lone CR each end a line; the last
 * line needs no end, and an empty file has no lines.
 *
 * @example
 * Files.lines(Path.absFile("/var/log/app.log")).pipe(Stream.filter((line) => line.includes("ERROR")), Stream.runCount)
 */
export const lines: Api["lines"] = method("lines", Stream.unwrap)

/**
 * `Some` of what `effect` gives, or `None` if it fails with `NotFound`. Unlike asking `exists` first, it cannot be raced.
 *
 * @example
 * Files.readText("settings.ini").pipe(Files.ifExists)
 */
export const ifExists = <A, E, R>(effect: Effect.Effect<A, E, R>): Effect.Effect<Option.Option<A>, E, R> =>
  FileError.catchReason("NotFound", () => Effect.succeedNone)(Effect.asSome(effect))

/**
 * The digest of a file's bytes, in lower-case hex, as `sha256sum` prints it. It streams, in constant memory.
 *
 * @example
 * Files.hash(Path.relFile("release.tar.gz"), { algorithm: "sha512" })
 */
export const hash: Api["hash"] = method("hash")

// Writing

/**
 * Writes text in place. A failure can leave part of it: `writeAtomic` never does. A lone surrogate is `InvalidData`,
 * before the file is touched.
 *
 * @example
 * Files.writeText(Path.relFile("logs/today.txt"), "started\n", { append: true, parents: true })
 */
export const writeText: Api["writeText"] = method("writeText")

/** Writes bytes in place. A failure can leave part of them: `writeAtomic` never does. */
export const writeBytes: Api["writeBytes"] = method("writeBytes")

/**
 * Replaces a file with text, bytes or a stream of them. The file is old or new, whole, even after a power cut, and new
 * once this has succeeded. It follows links, and keeps the mode, and the owner where that is permitted. Other hard
 * links keep the old contents. With `exclusive` it only makes a new file, and of several writers exactly one succeeds.
 *
 * A device or a pipe is written directly. A file that can only be written in place, because its directory is not
 * writable or it is a mount point, is an error that says so.
 *
 * @example
 * Files.writeAtomic(Path.absFile("/srv/state.txt"), Stream.make("one\n", "two\n"))
 */
export const writeAtomic: Api["writeAtomic"] = method("writeAtomic")

/**
 * Encodes `value` by `schema`, and writes it with `writeAtomic`. What JSON cannot hold (`NaN`, a bigint, a `Map`, a cycle) is
 * `InvalidData`, and the file is not touched.
 *
 * Law: `readJson` with the same schema gives `value` back.
 *
 * @example
 * Files.writeJson(Path.relFile("port.json"), Schema.Struct({ port: Schema.Number }), { port: 8080 })
 */
export const writeJson: Api["writeJson"] = method("writeJson")

/**
 * Reads a file's text, changes it, writes it with `writeAtomic` in the encoding that it had, and gives the new text.
 * Unchanged text is not written. Within one process, calls on one file take turns, by whatever spelling or symbolic
 * link they name it, so none loses an update. With `lock`, so do other processes, and one that has stood still past
 * `stale` is `Busy` and writes nothing.
 *
 * On an object store it needs no lock: it writes only over the version that it read, so `change` may run more than once.
 *
 * @example
 * Files.modify(Path.relFile("visits.txt"), (count) => String(Number(count) + 1), { initial: "0" })
 */
export const modify: Api["modify"] = method("modify")

/**
 * `modify` for a JSON file, which is edited in place. The schema need only name the properties that the change uses.
 *
 * Law: what `change` left alone stays, byte for byte: unknown properties, digits, key order, comments and layout.
 *
 * @example
 * Files.modifyJson(Path.relFile("seen.json"), Schema.Array(Schema.String), (seen) => [...seen, "a"], { initial: [] })
 */
export const modifyJson: Api["modifyJson"] = method("modifyJson")

/**
 * Runs an effect while no other fiber, process or machine holds the lock of `path`. `path` need not exist and is not
 * touched: the lock is a directory beside it. It keeps out only those who ask for it, and asking again from inside is `Busy`.
 *
 * A holder keeps the lock for as long as its event loop runs. One that has died or stood still for `stale` is succeeded by
 * exactly one waiter; if it wakes, it is interrupted and the call is `Busy`, but it may have run beside its successor
 * by then. `modify` with `lock` rules that out too.
 *
 * @example
 * Files.writeText("build.log", "built").pipe(Files.withLock("build", { wait: "1 minute" }))
 */
export const withLock: Api["withLock"] = (path, options) => (effect) =>
  Effect.flatMap(Files, (files) => files.withLock(path, options)(effect))

/**
 * Writes bytes, or text as UTF-8, to a file in place. The file is made even for an empty stream, and closed when the
 * stream ends.
 *
 * @example
 * Stream.run(Stream.make("one\n", "two\n"), Files.sink(Path.relFile("out.txt")))
 */
export const sink: Api["sink"] = method("sink", Sink.unwrap)

/**
 * Writes to the file `name(0)` until that is full, then to `name(1)`, and so on, with one open at a time. It gives the
 * files that it wrote, of which none is empty.
 *
 * Law: those files, joined in order, are the input.
 *
 * @example
 * Stream.run(Stream.make("a\n", "b\n", "c\n"), Files.rotatingSink((index) => `part-${index}.log`, { linesPerFile: 2 }))
 */
export const rotatingSink: Api["rotatingSink"] = method("rotatingSink", Sink.unwrap)

/**
 * Opens a file until the scope closes; by default, to read. A scope cannot fail, so it logs a failure to close: run the
 * handle's own `close` to get that as an error.
 *
 * @example
 * Effect.scoped(Effect.flatMap(Files.open(Path.relFile("data.bin")), (file) => file.read(16, 512)))
 */
export const open: Api["open"] = method("open")

// Trees

/** What a directory holds, one level deep, in the byte order of the names. A link is listed as a link. */
export const list: Api["list"] = method("list")

/** Makes a directory and its missing parents. Without `exclusive`, it is fine if it, or a link to one, is there. */
export const makeDirectory: Api["makeDirectory"] = method("makeDirectory")

/** Removes all that a directory holds, or makes it if it is missing. It refuses what `remove` does, and a link. */
export const emptyDirectory: Api["emptyDirectory"] = method("emptyDirectory")

/**
 * Removes a file, a link or a directory. It never follows a link, even one that is written with a final `/`. A root,
 * `Confine`'s root and text that ends in `.` or `..` are `InvalidArgument`, before anything is removed. A file whose
 * path ends in `/` is `NotADirectory`.
 *
 * @example
 * Files.remove(Path.relDir("dist/"), { recursive: true, force: true })
 */
export const remove: Api["remove"] = method("remove")

/**
 * The system's atomic rename: it replaces a file or an empty directory at `to`, and cannot cross devices. See `move`.
 */
export const rename: Api["rename"] = method("rename")

/**
 * Copies a file, a link or a tree to the new path `to`. Modes are kept, and links are copied as written. A pipe, socket
 * or device is `Unsupported`. Without `overwrite`, a failure leaves no part of the copy; with it, each file is old or
 * new, whole.
 *
 * @example
 * Files.copy(Path.relDir("site/"), Path.relDir("backup/"), { ignore: "node_modules/" })
 */
export const copy: Api["copy"] = method("copy")

/**
 * Moves a file, a link or a tree to the new path `to`. Without `overwrite`, the refusal of a taken name is atomic.
 * Across devices it copies, with times and owners, and removes the source only once the copy is safe on the disk.
 *
 * @example
 * Files.move(Path.absFile("/tmp/upload"), Path.absFile("/srv/photos/1.jpg"), { parents: true })
 */
export const move: Api["move"] = method("move")

/**
 * Makes the directory `to`, which it creates if need be, hold what a walk of `from` gives, with modes and times, and
 * copies only what differs. Each file is old or new, whole, at every moment. It deletes last, and not at all if part of
 * the source could not be read.
 *
 * Law: a second run copies nothing.
 *
 * @example
 * Files.mirror(Path.relDir("dist/"), Path.absDir("/srv/www/"), { delete: true, ignore: "*.map" })
 */
export const mirror: Api["mirror"] = method("mirror")

/**
 * The sizes of the regular files at or under a path, added up. Hard links count once, and links below it are not
 * followed.
 */
export const totalSize: Api["totalSize"] = method("totalSize")

/**
 * Changes to a file, or to what a directory holds, until the stream is interrupted.
 *
 * @example
 * Files.watch(Path.relDir("src/"), { recursive: true }).pipe(Stream.runForEach(({ path, type }) => Effect.log(type, path)))
 */
export const watch: Api["watch"] = method("watch", Stream.unwrap)

// Links

/** Makes the symbolic link `link`. `target` is kept as written, so a relative one starts at the link's directory. */
export const symlink: Api["symlink"] = method("symlink")

/** Gives the file `existing` a further name, on the same device. `stat` counts the names in `nlink`. */
export const hardLink: Api["hardLink"] = method("hardLink")

/** The target of a symbolic link, as written. Anything else is `InvalidArgument`. */
export const readLink: Api["readLink"] = method("readLink")

/** The path with every link resolved: an `AbsDir` for a directory, and otherwise an `AbsFile`. It must exist. */
export const realPath: Api["realPath"] = method("realPath")

// Metadata

/** The type, size, mode, owner, link count and four times of what a path leads to. */
export const stat: Api["stat"] = method("stat")

/** `stat`, but of a link itself. */
export const lstat: Api["lstat"] = method("lstat")

/**
 * Whether a path leads to anything; a dangling link does not. Where that cannot be known, as under a directory that may
 * not be searched, it fails.
 */
export const exists: Api["exists"] = method("exists")

/** Whether a path leads to a regular file. Like `exists`, it fails where that cannot be known. */
export const isFile: Api["isFile"] = method("isFile")

/** Whether a path leads to a directory. Like `exists`, it fails where that cannot be known. */
export const isDirectory: Api["isDirectory"] = method("isDirectory")

/** Whether a path is itself a symbolic link, dangling or not. */
export const isSymlink: Api["isSymlink"] = method("isSymlink")

/** Whether this user may read it now; `false` if it is missing. */
export const isReadable: Api["isReadable"] = method("isReadable")

/** Whether this user may write to it now; `false` if it is missing, or on a read-only filesystem. */
export const isWritable: Api["isWritable"] = method("isWritable")

/** Whether this user may run the file, or search the directory; `false` if it is missing. */
export const isExecutable: Api["isExecutable"] = method("isExecutable")

/** Whether a directory holds another. A link to one does not count. */
export const hasSubdirectories: Api["hasSubdirectories"] = method("hasSubdirectories")

/**
 * Asks the disk what a path leads to, and gives an `AbsDir` for a directory and otherwise an `AbsFile`. Links keep
 * their spelling.
 *
 * @example
 * Effect.map(Files.classify("src"), (path) => path.endsWith("/"))
 */
export const classify: Api["classify"] = method("classify")

/** The size of a file, in bytes. */
export const size: Api["size"] = method("size")

/** Sets the size of a file that exists: cuts it, or extends it with zeros. */
export const truncate: Api["truncate"] = method("truncate")

/** Sets the time of the last access, of the last change, or both. No system lets the other two times be set. */
export const setTimes: Api["setTimes"] = method("setTimes")

/** Sets the mode of what a path leads to. The umask does not apply. */
export const chmod: Api["chmod"] = method("chmod")

/** Sets the owner, the group, or both. Only root may give a file away. */
export const chown: Api["chown"] = method("chown")

/** Gives `to` the mode of `from`. Its owner stays. */
export const copyPermissions: Api["copyPermissions"] = method("copyPermissions")

// Standard directories

/** Where relative paths start: what `withCwd` has set, or else the back end's working directory. */
export const cwd: Api["cwd"] = Effect.flatMap(Files, (files) => files.cwd)

/**
 * Sets where relative paths start, for one effect and the fibers that it forks. The process's own working directory
 * does not change, and `dir` need not exist yet.
 *
 * @example
 * Files.readText("package.json").pipe(Files.withCwd(Path.absDir("/srv/app/")))
 */
export const withCwd: Api["withCwd"] = (dir) => (effect) => Effect.flatMap(Files, (files) => files.withCwd(dir)(effect))

/** A path from the working directory, of the kind that its spelling shows. The disk is asked only about a `..`. */
export const absolute: Api["absolute"] = method("absolute")

/**
 * The directory that text from a trusted user names, as on a command line: it may be relative, and hold `..`. It need
 * not exist. For text from a request there is `Path.parseRelDir`.
 *
 * @example
 * Files.resolveDir("../project")
 */
export const resolveDir = (text: string): Effect.Effect<Path.AbsDir, FileError | PathError, Files> =>
  Effect.map(absolute(text), toDir)

/** As `resolveDir`, for a file. Text that can only be a directory is `NotAFile`. */
export const resolveFile = (text: string): Effect.Effect<Path.AbsFile, FileError | PathError, Files> =>
  Effect.flatMap(absolute(text), (path) =>
    isAbsFile(path)
      ? Effect.succeed(path)
      : Effect.fail(new PathError({ reason: "NotAFile", input: text, expected: "a file" })),
  )

/** The user's home, from the setting `HOME`, or `USERPROFILE` under Windows rules. Without one it is `NotFound`. */
export const homeDirectory: Api["homeDirectory"] = Effect.flatMap(Files, (files) => files.homeDirectory)

/**
 * The user's documents: on Linux what XDG's setting or `user-dirs.dirs` names, and otherwise `Documents` in the home.
 */
export const documentsDirectory: Api["documentsDirectory"] = Effect.flatMap(Files, (files) => files.documentsDirectory)

/** Where temporary files go: the setting `TMPDIR`, `TMP` or `TEMP`, or else the back end's own directory for them. */
export const systemTemporaryDirectory: Api["systemTemporaryDirectory"] = Effect.flatMap(
  Files,
  (files) => files.systemTemporaryDirectory,
)

/**
 * Where the application `name` keeps its settings, data and cache, by the customs of XDG, macOS or Windows, as the back
 * end's rules say. It makes none of them.
 *
 * @example
 * Effect.map(Files.appDirectories("my-tool"), ({ config }) => Path.join(config, "settings.json"))
 */
export const appDirectories: Api["appDirectories"] = method("appDirectories")

/** A new empty file that only this user can read. The scope removes it, if it is still there. */
export const temporaryFile: Api["temporaryFile"] = method("temporaryFile")

/**
 * A new directory that only this user can enter. The scope removes it, with all that it holds.
 *
 * @example
 * Effect.scoped(Effect.flatMap(Files.temporaryDirectory(), (dir) => Files.writeText(Path.join(dir, "a.txt"), "scratch")))
 */
export const temporaryDirectory: Api["temporaryDirectory"] = method("temporaryDirectory")
