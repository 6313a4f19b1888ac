/**
 * Resolves a path name by name, as the kernel would, but asks the driver only about names inside the root. What comes
 * out holds no link that a call would follow, so the driver below never has a choice of where to go.
 *
 * `realPath` cannot do this job. It gives only the end of the way, and has by then looked at names outside the root,
 * which tells whether they exist; and it follows a link within one back end, where a mount must lead it into another.
 */
import type { Driver, FileType } from "@pathkit/driver/Driver"
import { unless } from "@pathkit/driver/errors/recover"
import { FileError } from "@pathkit/driver/FileError"
import { mostLinks } from "@pathkit/driver/paths/links"
import { childOf, windowsNameFault } from "@pathkit/driver/paths/locate"
import type { Use } from "@pathkit/driver/port/calls"
import { byteLength } from "@pathkit/path/path/bytes"
import * as Effect from "effect/Effect"
import { escape, type Root } from "./root.js"
import { beyond, type Route, sameName, sameStart, targetRoute, toRoute } from "./route.js"

/** Real paths already found to be directories, for calls that resolve many paths under one lock. */
export interface Known {
  readonly has: (real: string) => boolean
  readonly add: (real: string) => unknown
}

const isTooLong = (driver: Pick<Driver, "rules">, path: string): boolean =>
  driver.rules === "windows" ? path.length > 32_767 : path.length > 1000 && byteLength(path) > 4095

/** The text to give the driver below in place of `path`. Its errors are for the caller to put in its own words. */
export const resolve = (
  driver: Pick<Driver, "rules" | "lstat" | "readLink" | "realPath">,
  root: Root,
  path: string,
  use: Use,
  known?: Known,
): Effect.Effect<string, FileError> =>
  Effect.gen(function* () {
    const { rules } = driver
    const rootNames = root.realRoute.names
    const refuse = (code: string, detail?: string) =>
      Effect.fail(FileError.fromCode(code, { operation: "realPath", path, detail }))
    const outside = Effect.suspend(() => Effect.fail(escape(root, "realPath", path)))
    if (path === "") return yield* refuse("ENOENT")
    if (isTooLong(driver, path)) return yield* refuse("ENAMETOOLONG")

    // Whoever is above this layer could have put a link where the root was.
    if (!known?.has(root.real) && (yield* driver.realPath(root.real)) !== root.real) return yield* outside
    known?.add(root.real)

    // The real directory reached so far: the root, one inside it, or one of its ancestors.
    let reached = [...rootNames]
    let { start } = root.realRoute
    // The names still to take, the next one last.
    const ahead: Array<string> = []
    const here = (...more: Array<string>) => start + [...reached, ...more].join("/")
    const isInside = () => reached.length >= rootNames.length
    const enter = (route: Route): boolean => {
      const inRoot = route.start === undefined ? undefined : beyond(route, root.spelledRoute, rules)
      if (route.start !== undefined) reached = inRoot ? [...rootNames] : []
      ahead.push(...[...(inRoot ?? route.names)].reverse())
      if (root.isOpen && route.start !== undefined) start = route.start === "/" ? root.realRoute.start : route.start
      return root.isOpen || route.start === undefined || inRoot !== undefined || sameStart(route, root.realRoute)
    }

    const given = toRoute(path, rules)
    let slash = given.slash
    let links = 0
    if (!enter(given)) return yield* outside

    for (let name = ahead.pop(); name !== undefined; name = ahead.pop()) {
      const isLast = ahead.length === 0
      if (name === "." || name === "..") {
        const [wasInside, dotted] = [isInside(), here(name)]
        // Leaving a directory takes the permission to search it.
        if (name === ".." && !isLast && reached.length > rootNames.length) yield* driver.lstat(here("."))
        if (name === "..") reached.pop()
        if (!isLast || !wasInside || !isInside()) continue
        if (use !== "detach" || reached.length > rootNames.length) return dotted
        continue
      }
      if (!isInside()) {
        if (!sameName(name, rootNames[reached.length], rules)) return yield* outside
        reached.push(rootNames[reached.length])
        continue
      }
      // Windows would read `..\x` as two names, `.. ` as `..`, and `NUL` as a device.
      const detail = rules === "windows" ? yield* windowsNameFault(driver, here(name)) : undefined
      if (detail !== undefined) {
        return yield* Effect.fail(new FileError({ reason: "InvalidName", operation: "realPath", path, detail }))
      }

      const child = here(name)
      const follows = use === "follow" || use === "followOrMake"
      if (isLast && !follows && !slash) return child
      const mayBeMissing = isLast && use !== "follow" && use !== "inspect"
      const type: FileType | undefined = known?.has(child)
        ? "Directory"
        : (yield* unless(mayBeMissing ? ["NotFound"] : [], driver.lstat(child)))?.type

      if (type === "SymbolicLink") {
        // Given `link/`, macOS would make or remove what the link leads to. These are Linux's answers.
        if (isLast && use === "make") return child
        if (isLast && use === "detach") return yield* refuse("ENOTDIR")
        if (isLast && use === "followOrMake" && slash) return yield* refuse("EISDIR")
        if (++links > mostLinks) return yield* refuse("ELOOP")
        const target = targetRoute(yield* driver.readLink(child), rules)
        slash ||= isLast && target.slash
        if (!enter(target)) return yield* outside
        continue
      }
      if (type === "Directory") known?.add(child)
      if (isLast) return slash ? `${child}/` : child
      if (type !== "Directory") return yield* refuse("ENOTDIR")
      reached.push(name)
    }

    if (!isInside()) return yield* outside
    if (use === "detach" && !root.isOpen)
      return yield* refuse("EBUSY", "it is the directory that this program is confined to")
    return slash ? childOf(here(), "") : here()
  })
