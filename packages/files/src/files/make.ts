/** The service: each call opens a span, locates its paths, checks its options, and hands over to a part in this folder. */
import { readText, readWhole } from "@pathkit/driver/contents/read"
import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { homeDirectory } from "@pathkit/driver/paths/home"
import type { TextError } from "@pathkit/driver/paths/input"
import { asDir, locate, settle, startingAt, workingDirectory } from "@pathkit/driver/paths/locate"
import { traced, tracedIfSeen } from "@pathkit/driver/service/span"
import { listEntries } from "@pathkit/walk/walker/list"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import * as Sink from "effect/Sink"
import * as Stream from "effect/Stream"
import type { Files } from "../Files.js"
import { absolute, classify, realPath } from "./absolute.js"
import { checked } from "./checks.js"
import { copy } from "./copy.js"
import { openFile } from "./handle.js"
import { hash } from "./hash.js"
import { json } from "./json.js"
import { makeDirectory } from "./makeDirectory.js"
import { withLock } from "./lock.js"
import { fileSize, isPresent, permits, setTimes, totalSize, truncate } from "./metadata.js"
import { mirror } from "./mirror.js"
import { modify, plainText } from "./modify.js"
import { move } from "./move.js"
import type { TemporaryOptions } from "./operations.js"
import { emptyDirectory, remove } from "./remove.js"
import { asChange } from "./revise.js"
import { rename } from "./rename.js"
import { rotatingSink } from "./rotatingSink.js"
import { fileSink } from "./sink.js"
import { appDirectories, documentsDirectory, systemTemporaryDirectory } from "./standardDirectories.js"
import { byteStream, lineStream } from "./stream.js"
import { temporaryDirectory, temporaryFile } from "./temporary.js"
import { watch } from "./watch.js"
import { writeBytes, writeText } from "./write.js"
import { writeAtomic } from "./writeAtomic.js"

type Kind = "File" | undefined
type Options = object | undefined

/** The span of a stream or a sink lasts as long as that does. */
const tracedInScope = <A, E, R>(
  name: string,
  path: string,
  start: Effect.Effect<A, E, R>,
): Effect.Effect<A, E, R | Scope.Scope> =>
  Effect.flatMap(Effect.makeSpanScoped(`Files.${name}`, { attributes: { "file.path": path } }), () => start)

export const makeFiles = (driver: Driver): Files => {
  const begin = <P extends string, A, E, R>(
    kind: Kind,
    name: string,
    input: P,
    options: Options,
    call: (path: string) => Effect.Effect<A, E, R>,
  ): Effect.Effect<A, E | FileError | TextError<P>, R> =>
    Effect.flatMap(locate(driver, name, input, kind), (path) => checked(name, path, options, () => call(path)))

  const on =
    (kind: Kind, trace: typeof traced = traced) =>
    <P extends string, A, E, R>(
      name: string,
      input: P,
      options: Options,
      call: (path: string) => Effect.Effect<A, E, R>,
    ) =>
      trace(`Files.${name}`, input, begin(kind, name, input, options, call))
  const onFile = on("File")
  const onPath = on(undefined)
  const brieflyOnFile = on("File", tracedIfSeen)
  const brieflyOnPath = on(undefined, tracedIfSeen)

  const onTwo = <P extends string, Q extends string, A, E, R>(
    name: string,
    [first, second]: readonly [P, Q],
    options: Options,
    call: (from: string, to: string) => Effect.Effect<A, E, R>,
    kind?: Kind,
  ): Effect.Effect<A, E | FileError | TextError<P | Q>, R> =>
    on(kind)(name, first, options, (from) => begin(kind, name, second, undefined, (to) => call(from, to)))

  const streamOf = <P extends string, A>(
    kind: Kind,
    name: string,
    input: P,
    options: Options,
    make: (path: string) => Stream.Stream<A, FileError>,
  ) =>
    Stream.unwrapScoped(
      tracedInScope(
        name,
        input,
        begin(kind, name, input, options, (path) => Effect.succeed(make(path))),
      ),
    )

  const ask =
    (name: string, question: (path: string) => Effect.Effect<boolean, FileError>) =>
    <P extends string>(input: P) =>
      brieflyOnPath(name, input, undefined, question)

  const inTemporary = <P extends string, A>(
    name: string,
    options: TemporaryOptions<P> | undefined,
    make: (parent: string) => Effect.Effect<A, FileError, Scope.Scope>,
  ): Effect.Effect<A, FileError | TextError<P>, Scope.Scope> =>
    options?.directory === undefined
      ? Effect.flatMap(systemTemporaryDirectory(driver), (directory) => onPath(name, directory, options, make))
      : onPath(name, options.directory, options, make)

  return {
    readText: (file, options) => brieflyOnFile("readText", file, options, (path) => readText(driver, path, options)),
    readBytes: (file, options) =>
      brieflyOnFile("readBytes", file, options, (path) => readWhole(driver, path, options?.maxBytes)),
    readJson: (file, schema, options) =>
      onFile("readJson", file, options, (path) =>
        Effect.flatMap(readText(driver, path, options), json(path, schema, options).parse),
      ),
    stream: (file, options) => streamOf("File", "stream", file, options, (path) => byteStream(driver, path, options)),
    lines: (file, options) => streamOf("File", "lines", file, options, (path) => lineStream(driver, path, options)),
    hash: (file, options) => onFile("hash", file, options, (path) => hash(driver, path, options)),

    writeText: (file, text, options) =>
      brieflyOnFile("writeText", file, options, (path) => writeText(driver, path, text, options)),
    writeBytes: (file, bytes, options) =>
      brieflyOnFile("writeBytes", file, options, (path) => writeBytes(driver, path, bytes, options)),
    writeAtomic: (file, contents, options) =>
      onFile("writeAtomic", file, options, (path) => writeAtomic(driver, path, contents, options)),
    writeJson: (file, schema, value, options) =>
      onFile("writeJson", file, options, (path) =>
        Effect.flatMap(json(path, schema, options).print(value), (text) => writeAtomic(driver, path, text, options)),
      ),
    modify: (file, change, options) =>
      onFile("modify", file, options, (path) => modify(driver, path, plainText, asChange(change), options)),
    modifyJson: (file, schema, change, options) =>
      onFile("modifyJson", file, options, (path) =>
        modify(driver, path, json(path, schema, options), asChange(change), options),
      ),
    withLock: (input, options) => (effect) =>
      onPath("withLock", input, undefined, (path) => withLock(driver, path, options, effect)),
    sink: (file, options) =>
      Sink.unwrapScoped(
        tracedInScope(
          "sink",
          file,
          begin("File", "sink", file, options, (path) => fileSink(driver, path, options)),
        ),
      ),
    rotatingSink: (name, options) =>
      Sink.unwrapScoped(
        Effect.suspend(() => {
          const first = name(0)
          return tracedInScope(
            "rotatingSink",
            first,
            checked("rotatingSink", first, options, () => rotatingSink(driver, first, name, options)),
          )
        }),
      ),
    open: (file, options) => onFile("open", file, options, (path) => openFile(driver, path, options)),

    list: (dir) => onPath("list", dir, undefined, (path) => listEntries(driver, path)),
    makeDirectory: (dir, options) =>
      onPath("makeDirectory", dir, options, (path) => makeDirectory(driver, path, options)),
    emptyDirectory: (dir) => onPath("emptyDirectory", dir, undefined, (path) => emptyDirectory(driver, path, dir)),
    remove: (input, options) => onPath("remove", input, options, (path) => remove(driver, path, options ?? {}, input)),
    rename: (from, to) =>
      onTwo("rename", [from, to], undefined, (source, target) => rename(driver, source, target, { from, to })),
    copy: (from, to, options) =>
      onTwo("copy", [from, to], options, (source, target) => copy(driver, source, target, options ?? {}, { from, to })),
    move: (from, to, options) =>
      onTwo("move", [from, to], options, (source, target) => move(driver, source, target, options, { from, to })),
    mirror: (from, to, options) =>
      onTwo("mirror", [from, to], options, (source, target) => mirror(driver, source, target, options ?? {})),
    totalSize: (input) => onPath("totalSize", input, undefined, (path) => totalSize(driver, path)),
    watch: (input, options) => streamOf(undefined, "watch", input, options, (path) => watch(driver, path, options)),

    symlink: (target, link) => onPath("symlink", link, { target }, (path) => driver.symlink(target, path)),
    hardLink: (existing, link) => onTwo("hardLink", [existing, link], undefined, driver.link, "File"),
    readLink: (link) => onPath("readLink", link, undefined, driver.readLink),
    realPath: (input) => onPath("realPath", input, undefined, (path) => realPath(driver, path, input)),

    stat: (input) => brieflyOnPath("stat", input, undefined, driver.stat),
    lstat: (input) => brieflyOnPath("lstat", input, undefined, driver.lstat),
    exists: ask("exists", (path) => isPresent(driver.stat(path))),
    isFile: ask("isFile", (path) => isPresent(driver.stat(path), "File")),
    isDirectory: ask("isDirectory", (path) => isPresent(driver.stat(path), "Directory")),
    isSymlink: ask("isSymlink", (path) => isPresent(driver.lstat(path), "SymbolicLink")),
    isReadable: ask("isReadable", (path) => permits(driver, path, { read: true })),
    isWritable: ask("isWritable", (path) => permits(driver, path, { write: true })),
    isExecutable: ask("isExecutable", (path) => permits(driver, path, { execute: true })),
    hasSubdirectories: ask("hasSubdirectories", (path) =>
      Effect.map(listEntries(driver, path), (entries) => entries.some(({ type }) => type === "Directory")),
    ),
    classify: (input) => onPath("classify", input, undefined, (path) => classify(driver, path)),
    size: (file) => onFile("size", file, undefined, (path) => fileSize(driver, path)),
    truncate: (file, size) => onFile("truncate", file, { size }, (path) => truncate(driver, path, size)),
    setTimes: (input, times) => onPath("setTimes", input, times, (path) => setTimes(driver, path, times)),
    chmod: (input, mode) => onPath("chmod", input, { mode }, (path) => driver.chmod(path, mode)),
    chown: (input, owner) =>
      onPath("chown", input, owner, (path) =>
        driver.chown(path, { uid: owner.uid, gid: owner.gid }, { followLinks: owner.followLinks }),
      ),
    copyPermissions: (from, to) =>
      onTwo("copyPermissions", [from, to], undefined, (source, target) =>
        Effect.flatMap(driver.stat(source), ({ mode }) => driver.chmod(target, mode)),
      ),

    cwd: workingDirectory(driver),
    withCwd: (dir) => (effect) =>
      Effect.flatMap(
        begin(undefined, "withCwd", dir, undefined, (path) => settle(driver, path)),
        (path) => startingAt(driver, asDir(path))(effect),
      ),
    absolute: (input) => onPath("absolute", input, undefined, (path) => absolute(driver, path, input)),
    homeDirectory: Effect.suspend(() => homeDirectory(driver)),
    documentsDirectory: Effect.suspend(() => documentsDirectory(driver)),
    systemTemporaryDirectory: systemTemporaryDirectory(driver),
    appDirectories: (name) => traced("Files.appDirectories", name, appDirectories(driver, name)),
    temporaryFile: (options) =>
      inTemporary("temporaryFile", options, (parent) => temporaryFile(driver, parent, options)),
    temporaryDirectory: (options) =>
      inTemporary("temporaryDirectory", options, (parent) => temporaryDirectory(driver, parent, options)),
  }
}
