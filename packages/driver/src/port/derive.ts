/** The parts of a driver that can be made from its other parts. */
import { asAbsDir } from "@pathkit/path/path/brands"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { FileError } from "../FileError.js"
import { mostLinks } from "../paths/links.js"
import { childOf, parentOf, rootOf } from "../paths/locate.js"
import type { Driver, MakeOptions } from "./driver.js"
import type { Feature, User } from "./values.js"

const nobodyInParticular: User = { uid: 1000, gid: 1000, groups: [], umask: 0o022 }

const features = {
  symlink: "SymbolicLinks",
  link: "HardLinks",
  chmod: "Modes",
  chown: "Owners",
  utimes: "Times",
  watch: "Watch",
} as const satisfies Partial<Record<keyof Driver, Feature>>

const unsupported = (operation: string, target: string | { readonly path: string }): FileError =>
  FileError.fromCode("ENOTSUP", { operation, path: typeof target === "string" ? target : target.path })

const accessByMode =
  (stat: Driver["stat"], knownUser: Driver["user"] | undefined): Driver["access"] =>
  (path, { execute, read, write } = {}) =>
    Effect.flatMap(
      Effect.all([stat(path), knownUser ?? Effect.succeed(undefined)]),
      ([{ gid, mode, type, uid }, known]) => {
        // A back end that does not say who its user is has one, who owns everything.
        const user = known ?? { ...nobodyInParticular, uid }
        const wanted = (read ? 4 : 0) | (write ? 2 : 0) | (execute ? 1 : 0)
        const granted =
          known?.uid === 0
            ? 6 | (type === "Directory" || (mode & 0o111) !== 0 ? 1 : 0)
            : mode >> (uid === user.uid ? 6 : gid === user.gid || user.groups.includes(gid) ? 3 : 0)
        return (granted & wanted) === wanted
          ? Effect.void
          : Effect.fail(FileError.fromCode("EACCES", { operation: "access", path }))
      },
    )

/**
 * The `realPath` of a driver that has none. It goes through every name, and all must exist. `followFinalLinks` is built
 * on whichever `realPath` a driver has, so neither can be made of the other.
 */
const realPathByLinks =
  ({ cwd, lstat, readLink, rules }: Pick<Driver, "cwd" | "lstat" | "readLink" | "rules">): Driver["realPath"] =>
  (path) =>
    Effect.gen(function* () {
      const refuse = (code: string): Effect.Effect<never, FileError> =>
        Effect.fail(FileError.fromCode(code, { operation: "realPath", path }))
      let real = ""
      const names: Array<string> = []
      const follow = (text: string): void => {
        const root = rules === "windows" ? rootOf(text) : text.startsWith("/") ? "/" : ""
        real = root || real
        names.push(...text.slice(root.length).split("/").reverse())
      }
      follow(path)
      if (real === "") follow(yield* cwd)
      for (let links = 0, name = names.pop(); name !== undefined; name = names.pop()) {
        if (name === "..") real = parentOf(real)
        if (name === "" || name === "." || name === "..") continue
        const next = childOf(real, name)
        const { type } = yield* lstat(next)
        if (type === "SymbolicLink") {
          if (++links > mostLinks) return yield* refuse("ELOOP")
          follow(yield* readLink(next))
        } else if (type !== "Directory" && names.length > 0) return yield* refuse("ENOTDIR")
        else real = next
      }
      return real
    })

export const derive = (options: MakeOptions): Driver => {
  const { list, rules = "posix", stat, user = Effect.succeed(nobodyInParticular) } = options
  const root = rules === "windows" ? "C:/" : "/"
  const {
    cwd = Effect.succeed(asAbsDir(root)),
    lstat = stat,
    // Without links, whatever exists is no link.
    readLink = (path) =>
      Effect.flatMap(lstat(path), () => Effect.fail(FileError.fromCode("EINVAL", { operation: "readLink", path }))),
  } = options
  const missing = Object.entries(features).flatMap(([name, feature]) =>
    options[name as keyof typeof features] === undefined ? [feature] : [],
  )
  const refusing = (operation: string) => (target: string | { readonly path: string }) =>
    Effect.fail(unsupported(operation, target))

  return {
    ...options,
    rules,
    cwd,
    user,
    lstat,
    readLink,
    temporary: options.temporary ?? Effect.succeed(asAbsDir(`${root}tmp/`)),
    lacks: [...new Set([...(options.lacks ?? []), ...missing])],
    sync: options.sync ?? (() => Effect.void),
    access: options.access ?? accessByMode(stat, options.user),
    realPath: options.realPath ?? realPathByLinks({ cwd, lstat, readLink, rules }),
    link: options.link ?? refusing("link"),
    symlink: options.symlink ?? ((_target, path) => refusing("symlink")(path)),
    chmod: options.chmod ?? refusing("chmod"),
    chown: options.chown ?? refusing("chown"),
    utimes: options.utimes ?? refusing("utimes"),
    watch: options.watch ?? ((path) => Stream.fail(unsupported("watch", path))),
    // One at a time, so that a wrapper which counts or records calls sees them in the same order on every run.
    listMany:
      options.listMany ?? ((paths) => Effect.forEach(paths, (path) => Effect.catchAll(list(path), Effect.succeed))),
  }
}
