/** Where a path leads in the joined tree, through links and `..` that may cross mount points. */
import type { Driver } from "@pathkit/driver/Driver"
import { refuse } from "@pathkit/driver/errors/refusal"
import { isRoot, parentOf, rootOf } from "@pathkit/driver/paths/locate"
import { holds } from "@pathkit/driver/paths/realPath"
import type { Call } from "@pathkit/driver/port/calls"
import { nameFault } from "@pathkit/path/path/names"
import * as Effect from "effect/Effect"
import type { Redirection } from "../redirect/redirect.js"
import { resolve } from "../redirect/resolve.js"
import { openRoot } from "../redirect/root.js"
import type { MountedPlace, Table } from "./table.js"

type Mounting = Redirection<MountedPlace>

export const makeFind = (table: Table, perform: Mounting["perform"]): Mounting["find"] => {
  const { boundary, cwd, rules } = table.below.driver
  const byText = (operation: "lstat" | "readLink" | "realPath") => (real: string) => {
    const place = table.placeOf(real)
    return perform({ operation, args: [place.path] } as Call, [place]) as Effect.Effect<never>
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
    table.placeOf(real).mounted.driver.lacks.includes("SymbolicLinks")

  const isNear = (real: string): boolean =>
    table.placeOf(real).mounted !== table.below || (!isRoot(real) && table.isAbovePoint(real))

  return (given, use, known = new Set()) =>
    Effect.gen(function* () {
      const path = given === "" || given.startsWith("/") || rootOf(given) !== "" ? given : (yield* cwd) + given
      // A path that is its own real path holds no link, which one call tells for all its names.
      const stem = use === "follow" ? path : parentOf(path)
      if (stem !== "" && !known.has(stem) && !isNoLink(stem)) {
        const real = yield* Effect.catchAll(tree.realPath(stem), () => Effect.void)
        for (let at = stem; real === stem && !known.has(at); at = parentOf(at)) known.add(at)
      }

      let metMount = false
      const has = (real: string): boolean => {
        metMount ||= isNear(real)
        return isRoot(real) || known.has(real) || isNoLink(real)
      }
      const root = openRoot(rules !== "windows" ? "/" : rootOf(path.startsWith("//") ? path : yield* cwd), rules)
      // What meets no mount goes below as it was spelled, so the links of /proc, which only the kernel can follow, work.
      const asGiven = (real: string): MountedPlace => ({ mounted: table.below, real, path: given })
      const place = yield* Effect.matchEffect(resolve(tree, root, path, use, { has, add: (real) => known.add(real) }), {
        onFailure: (error) => (metMount ? Effect.fail(error) : Effect.succeed(asGiven(path))),
        onSuccess: (found) =>
          Effect.succeed(metMount || isNear(found) ? table.placeOf(found) : asGiven(table.placeOf(found).real)),
      })

      const { driver, top } = place.mounted
      for (const name of driver.rules === "windows" && rules !== "windows"
        ? place.path.slice(top.length).split("/")
        : []) {
        const fault = /^\.{0,2}$/.test(name) ? undefined : nameFault(name, "windows")
        if (fault !== undefined) return yield* refuse({ operation: "realPath", path }, "InvalidName", fault)
      }
      return place
    })
}
