/** The calls of a confined driver: each resolves its paths inside the root, and only then acts. */
import type { Child, Driver, FollowOptions, Handle, OpenOptions } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"
import { type Known, resolve, type Use } from "./resolve.js"
import { escape, respell, type Root } from "./root.js"
import { toRoute } from "./route.js"

type Call<A> = Effect.Effect<A, FileError>

/** `error` as the caller would have met it: for its call, and with its spelling of the paths. */
export const reword = (error: FileError, operation: string, path: string, destination?: string): FileError => {
  const { cause, code, detail, reason } = error
  return new FileError({ reason, operation, path, destination, code, detail, cause })
}

const as = <A>(operation: string, path: string, call: Call<A>, destination?: string): Call<A> =>
  Effect.mapError(call, (error) => reword(error, operation, path, destination))

// A shortcut's error names the step that failed, which its caller should still learn.
const asStep = <A>(path: string, call: Call<A>, destination?: string): Call<A> =>
  Effect.mapError(call, (error) => reword(error, error.operation, path, destination))

const openUse = (path: string, options: OpenOptions | undefined, rules: Driver["rules"]): Use => {
  if (!options?.create) return options?.noFollow ? "inspect" : "follow"
  return (options.exclusive || options.noFollow) && !toRoute(path, rules).slash ? "make" : "followOrMake"
}

// The last name was no link a moment ago, so this only stops another process from making it one.
const strictly = (options: OpenOptions | undefined): OpenOptions => ({ ...options, noFollow: true })

const followUse = (options: FollowOptions | undefined): Use => (options?.followLinks === false ? "inspect" : "follow")

/** It takes no lock: see `serialize`. */
export const guard = (below: Driver, root: Root): Omit<Driver, "user" | "watch"> => {
  // A handle is plain data, so one that was opened elsewhere, or made up, must not pass.
  const handles = new Map<number, Handle>()

  const at = <A>(operation: string, path: string, use: Use, call: (real: string) => Call<A>): Call<A> =>
    as(operation, path, Effect.flatMap(resolve(below, root, path, use), call))

  const through = <A>(operation: string, handle: Handle, call: (own: Handle) => Call<A>): Call<A> =>
    Effect.suspend(() => {
      const own = handles.get(handle.id)
      return own
        ? as(operation, handle.path, call(own))
        : Effect.fail(FileError.fromCode("EBADF", { operation, path: handle.path }))
    })

  const on = <A>(operation: string, target: string | Handle, use: Use, call: (own: string | Handle) => Call<A>) =>
    typeof target === "string" ? at(operation, target, use, call) : through(operation, target, call)

  const both = (from: string, fromUse: Use, to: string, toUse: Use): Call<[string, string]> =>
    Effect.all([resolve(below, root, from, fromUse), resolve(below, root, to, toUse)])

  // Some systems give the new name to what a link leads to, not to the link.
  const refuseLinkOut = (real: string): Call<unknown> =>
    Effect.catchAll(resolve(below, root, real, "follow"), (error) =>
      error.reason === "Escape" ? Effect.fail(error) : Effect.void,
    )

  const listMany: Driver["listMany"] = (paths) =>
    Effect.gen(function* () {
      const known: Known = new Set()
      const reals = yield* Effect.forEach(paths, (path) =>
        Effect.catchAll(resolve(below, root, path, "follow", known), Effect.succeed),
      )
      const listings = yield* below.listMany(reals.filter((real) => typeof real === "string"))
      let next = 0
      return reals.map((real, index): ReadonlyArray<Child> | FileError => {
        const listing = typeof real === "string" ? listings[next++] : real
        return listing instanceof FileError ? reword(listing, "list", paths[index]) : listing
      })
    })

  const { copyFile, readFile, writeFile } = below
  // What a back end keeps under a symbol, as `MemoryFs.dump` needs. No call of `below` is handed on unguarded.
  const attached = Object.getOwnPropertySymbols(below).map((key) => [key, Reflect.get(below, key)])
  return {
    ...(Object.fromEntries(attached) as object),
    rules: below.rules,
    lacks: below.lacks,
    cwd: Effect.succeed(root.spelled),
    temporary: Effect.succeed(root.spelled),
    boundary: root.spelled,

    open: (path, options) =>
      at("open", path, openUse(path, options, below.rules), (real) =>
        Effect.map(below.open(real, strictly(options)), (own) => {
          handles.set(own.id, own)
          return { id: own.id, path }
        }),
      ),
    close: (handle) =>
      Effect.uninterruptible(
        through("close", handle, (own) => {
          handles.delete(own.id)
          return below.close(own)
        }),
      ),
    read: (handle, length, position) => through("read", handle, (own) => below.read(own, length, position)),
    write: (handle, bytes, position) => through("write", handle, (own) => below.write(own, bytes, position)),
    truncate: (handle, size) => through("truncate", handle, (own) => below.truncate(own, size)),
    sync: (handle) => through("sync", handle, below.sync),

    stat: (target) => on("stat", target, "follow", below.stat),
    lstat: (path) => at("lstat", path, "inspect", below.lstat),
    list: (path) => at("list", path, "follow", below.list),
    listMany,
    readLink: (path) => at("readLink", path, "inspect", below.readLink),
    realPath: (path) =>
      at("realPath", path, "follow", (real) =>
        Effect.flatMap(below.realPath(real), (found) => {
          const spelled = respell(root, found, below.rules)
          return spelled === undefined ? Effect.fail(escape(root, "realPath", path)) : Effect.succeed(spelled)
        }),
      ),
    access: (path, access) => at("access", path, "follow", (real) => below.access(real, access)),

    makeDirectory: (path, mode) => at("makeDirectory", path, "make", (real) => below.makeDirectory(real, mode)),
    removeDirectory: (path) => at("removeDirectory", path, "detach", below.removeDirectory),
    unlink: (path) => at("unlink", path, "detach", below.unlink),
    rename: (from, to) =>
      as(
        "rename",
        from,
        Effect.flatMap(both(from, "detach", to, "detach"), (reals) => below.rename(...reals)),
        to,
      ),
    link: (existing, path) =>
      as(
        "link",
        existing,
        Effect.flatMap(both(existing, "inspect", path, "make"), (reals) =>
          Effect.flatMap(refuseLinkOut(reals[0]), () => below.link(...reals)),
        ),
        path,
      ),
    symlink: (target, path) =>
      as(
        "symlink",
        path,
        Effect.flatMap(resolve(below, root, path, "make"), (real) => below.symlink(target, real)),
        target,
      ),

    chmod: (target, mode) => on("chmod", target, "follow", (own) => below.chmod(own, mode)),
    chown: (target, owner, options) =>
      on("chown", target, followUse(options), (own) => below.chown(own, owner, options)),
    utimes: (target, times, options) =>
      on("utimes", target, followUse(options), (own) => below.utimes(own, times, options)),

    readFile:
      readFile &&
      ((path, limit) =>
        Effect.flatMap(as("open", path, resolve(below, root, path, "follow")), (real) =>
          asStep(path, readFile(real, limit)),
        )),
    writeFile:
      writeFile &&
      ((path, bytes, options) =>
        Effect.flatMap(as("open", path, resolve(below, root, path, openUse(path, options, below.rules))), (real) =>
          asStep(path, writeFile(real, bytes, strictly(options))),
        )),
    copyFile:
      copyFile &&
      ((from, to) =>
        as(
          "copyFile",
          from,
          Effect.flatMap(both(from, "follow", to, "make"), (reals) => copyFile(...reals)),
          to,
        )),
  }
}
