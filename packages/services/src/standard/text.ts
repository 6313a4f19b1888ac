/** The standard functions of path text, under each set of rules. */
import * as StandardPath from "@effect/platform/Path"
import type * as Path from "@pathkit/path/Path"
import * as Effect from "effect/Effect"
import { type TextFunctions, windowsFunctions } from "./windowsPath.js"

let effectsOwn: StandardPath.Path | undefined

// Effect gives out its POSIX functions only as a layer, which is too slow to build for each test's filesystem.
const posix = (): StandardPath.Path =>
  (effectsOwn ??= Effect.runSync(Effect.provide(StandardPath.Path, StandardPath.layer)))

/** They ask `cwd` where they are, and never the host. */
export const textFunctions = (rules: Path.Rules, cwd: () => string): TextFunctions => {
  const own = posix()
  const resolve = (...parts: ReadonlyArray<string>): string =>
    parts.some(own.isAbsolute) ? own.resolve(...parts) : own.resolve(cwd(), ...parts)
  const functions: TextFunctions = {
    ...own,
    resolve,
    relative: (from, to) => own.relative(resolve(from), resolve(to)),
    format: ({ ext = "", ...parts }) => own.format({ ...parts, ext: ext.replace(/^(?=[^.])/, ".") }),
  }
  return rules === "windows" ? windowsFunctions(functions, cwd) : functions
}

/** Absolute text for a driver, with `.` and `..` folded as text, which Node does before some of its calls. */
export const folded = (rules: Path.Rules, located: string): string => {
  const resolved = textFunctions(rules, () => "/").resolve(located)
  return rules === "windows" ? resolved.replaceAll("\\", "/") : resolved
}
