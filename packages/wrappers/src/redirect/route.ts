/** Path text as the steps that a system takes to resolve it. */
import type * as Path from "@pathkit/path/Path"
import { foldName } from "@pathkit/path/path/names"

export interface Route {
  /** `/`, `C:/` or `//host/share/`. Relative text has none. */
  readonly start: string | undefined
  /** With `.` and `..`, but no empty name. */
  readonly names: ReadonlyArray<string>
  /** Whether a `/` follows the last name, which must then be a directory. */
  readonly slash: boolean
}

const windowsStart = /^(?:[a-z]:\/|\/\/[^/]+\/[^/]+(?:\/|$)|\/)/i

export const toRoute = (text: string, rules: Path.Rules): Route => {
  const start = (rules === "windows" ? windowsStart : /^\//).exec(text)?.[0]
  const names: Array<string> = []
  for (const name of text.slice(start?.length).split("/")) {
    // Windows folds `.` and `..` as text, before it looks at the disk.
    if (name === "" || (rules === "windows" && name === ".")) continue
    if (rules === "windows" && name === ".." && (names.at(-1) ?? "..") !== "..") names.pop()
    else names.push(name)
  }
  const slash = (rules === "windows" ? /(?:^|\/)\.{0,2}$/ : /\/$/).test(text)
  return { start: start?.replace(/\/?$/, "/"), names, slash }
}

/** Windows keeps a link's target in its own spelling: with backslashes, and perhaps a `\\?\` before it. */
export const targetRoute = (target: string, rules: Path.Rules): Route =>
  toRoute(
    rules === "windows"
      ? target
          .replaceAll("\\", "/")
          .replace(/^\/\/\?\/UNC\//i, "//")
          .replace(/^\/\/\?\/(?=[a-z]:\/)/i, "")
      : target,
    rules,
  )

export const sameName = (one: string, other: string, rules: Path.Rules): boolean =>
  one === other || foldName(one, rules) === foldName(other, rules)

/** Whether absolute `route` starts where `base` does. Under Windows rules, a bare `/` is the current drive. */
export const sameStart = (route: Route, base: Route): boolean =>
  route.start === "/" || route.start?.toLowerCase() === base.start?.toLowerCase()

/** The names of absolute `route` that follow those of `base`, if it begins with them. */
export const beyond = (route: Route, base: Route, rules: Path.Rules): ReadonlyArray<string> | undefined =>
  sameStart(route, base) &&
  route.names.length >= base.names.length &&
  base.names.every((name, index) => sameName(name, route.names[index], rules))
    ? route.names.slice(base.names.length)
    : undefined
