/** Where a path leads in the joined tree, through links and `..` that may cross mount points. */
import type { Driver } from "@pathkit/driver/Driver"
import { refuse } from "@pathkit/driver/errors/refusal"
import { isRoot, parentOf, rootOf } from "@pathkit/driver/paths/locate"
import { holds } from "@pathkit/driver/paths/realPath"
import type { Call, Use } from "@pathkit/driver/port/calls"
import { nameFault } from "@pathkit/path/path/names"
import * as Effect from "effect/Effect"
import type { Redirection } from "../redirect/redirect.js"
import { type Known, resolve } from "../redirect/resolve.js"
import { openRoot } from "../redirect/root.js"
import type { MountedTarget, Table } from "./table.js"

type Mounting = Redirection<MountedTarget>

export const makeFind = (table: Table, perform: Mounting["perform"]): Mounting["find"] => {
  const { boundary, cwd, rules } = table.below.driver
  const byText = (operation: "lstat" | "readLink" | "realPath") => (real: string) => {
    const target = table.targetOf(real)
    return perform({ operation, args: [target.path] } as Call, [target]) as Effect.Effect<never>
  }
  const tree: Pick<Driver, "rules" | "lstat" | "readLink" | "realPath"> = {
    rules,
    lstat: byText("lstat"),
    readLink: byText("readLink"),
    realPath: byText("realPath"),
  }
  const isNoLink = (real: string): boolean =>
    table.isFixed(real) ||
    (boundary !== undefined && holds(real, boundary)) ||
    table.targetOf(real).mounted.driver.lacks.includes("SymbolicLinks")

  const isNear = (real: string): boolean =>
    table.targetOf(real).mounted !== table.below || (!isRoot(real) && table.isAbovePoint(real))

  /** With nothing left to resolve: `known` holds only real paths. */
  const isPlain = (path: string, use: Use, known: Known): boolean =>
    known.has(path) ||
    (use !== "follow" && use !== "followOrMake" && known.has(parentOf(path)) && !/\/\.{0,2}$/.test(path))

  const search = (given: string, use: Use, known: Known): ReturnType<Mounting["find"]> =>
    Effect.gen(function* () {
      const path = given === "" || given.startsWith("/") || rootOf(given) !== "" ? given : (yield* cwd) + given
      // A path that is its own real path holds no link, which one call tells for all its names.
      const stem = use === "follow" ? path : parentOf(path)
      if (stem !== "" && !known.has(stem) && !isNoLink(stem)) {
        const real = yield* Effect.catchAll(tree.realPath(stem), () => Effect.void)
        for (let at = stem; real === stem && !known.has(at); at = parentOf(at)) known.add(at)
      }
      if (isPlain(path, use, known)) return table.targetOf(path)

      let metMount = false
      const has = (real: string): boolean => {
        metMount ||= isNear(real)
        return isRoot(real) || known.has(real) || isNoLink(real)
      }
      const root = openRoot(rules !== "windows" ? "/" : rootOf(path.startsWith("//") ? path : yield* cwd), rules)
      // What meets no mount goes below as it was spelled, so the links of /proc, which only the kernel can follow, work.
      const asGiven = (real: string): MountedTarget => ({ mounted: table.below, real, path: given })
      return yield* Effect.matchEffect(resolve(tree, root, path, use, { has, add: (real) => known.add(real) }), {
        onFailure: (error) => (metMount ? Effect.fail(error) : Effect.succeed(asGiven(path))),
        onSuccess: (found) =>
          Effect.succeed(metMount || isNear(found) ? table.targetOf(found) : asGiven(table.targetOf(found).real)),
      })
    })

  /** Windows would read `a\b` as two names, and the rules of the driver below may not have refused it. */
  const checkNames = (target: MountedTarget): ReturnType<Mounting["find"]> => {
    const { driver, top } = target.mounted
    if (driver.rules !== "windows" || rules === "windows") return Effect.succeed(target)
    const names = target.path.slice(top.length).split("/")
    const fault = names.map((name) => !/^\.{0,2}$/.test(name) && nameFault(name, "windows")).find(Boolean)
    return fault ? refuse({ operation: "realPath", path: target.real }, "InvalidName", fault) : Effect.succeed(target)
  }

  return (path, use, known = new Set()) =>
    isPlain(path, use, known) ? checkNames(table.targetOf(path)) : Effect.flatMap(search(path, use, known), checkNames)
}
