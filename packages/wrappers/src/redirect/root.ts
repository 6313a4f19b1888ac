/** The directory inside which paths are resolved. */
import type { Driver } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import type { TextError } from "@pathkit/driver/paths/input"
import { asDir, locate, settle } from "@pathkit/driver/paths/locate"
import type * as Path from "@pathkit/path/Path"
import * as Effect from "effect/Effect"
import { beyond, type Route, toRoute } from "./route.js"

export interface Root {
  /** As the caller spelled it, which may be through links. The confined program sees it as a plain directory. */
  readonly spelled: Path.AbsDir
  readonly spelledRoute: Route
  /** As `realPath` gives it. */
  readonly real: string
  readonly realRoute: Route
  /** Whether nothing is outside it: it is a root of the filesystem, and a path may lead to any other. */
  readonly isOpen: boolean
}

export const openRoot = (root: string, rules: Path.Rules): Root => {
  const route = toRoute(root, rules)
  return { spelled: asDir(root), spelledRoute: route, real: root, realRoute: route, isOpen: true }
}

export const findRoot = <Input extends string>(
  driver: Driver,
  input: Input,
): Effect.Effect<Root, FileError | TextError<Input>> =>
  Effect.gen(function* () {
    const settled = yield* settle(driver, yield* locate(driver, "confine to", input))
    const real = yield* driver.realPath(settled)
    if ((yield* driver.stat(real)).type !== "Directory") {
      const detail = "it is not a directory; give the directory that holds it"
      return yield* Effect.fail(FileError.fromCode("ENOTDIR", { operation: "confine to", path: settled, detail }))
    }
    return {
      spelled: asDir(settled),
      spelledRoute: toRoute(settled, driver.rules),
      real,
      realRoute: toRoute(real, driver.rules),
      isOpen: false,
    }
  })

/** A real path, in the root's own spelling. `undefined` if it is outside. */
export const respell = (root: Root, real: string, rules: Path.Rules): string | undefined => {
  const names = beyond(toRoute(real, rules), root.realRoute, rules)
  return names && root.spelledRoute.start + [...root.spelledRoute.names, ...names].join("/")
}

/** The one error for all that is outside, whatever is or is not there. */
export const escape = (root: Root, operation: string, path: string): FileError =>
  new FileError({
    reason: "Escape",
    operation,
    path,
    detail: `it leads outside ${JSON.stringify(root.spelled)}, to which this program is confined`,
  })
