import type { Driver, Stat } from "@pathkit/driver/Driver"
import { recover } from "@pathkit/driver/errors/recover"
import { refuse, restate } from "@pathkit/driver/errors/refusal"
import { FileError } from "@pathkit/driver/FileError"
import { locate, rootOf, settle } from "@pathkit/driver/paths/locate"
import { realPathToBe } from "@pathkit/driver/paths/realPath"
import * as Calls from "@pathkit/driver/port/calls"
import { originOf, withOrigin } from "@pathkit/driver/port/origin"
import * as Effect from "effect/Effect"
import { redirect } from "../redirect/redirect.js"
import { makeDispatch } from "./dispatch.js"
import { makeFind } from "./find.js"
import { Table } from "./table.js"
import { watchMounts } from "./watch.js"

const isWorthAsking = (driver: Driver): boolean =>
  Calls.offers(driver, "statMany") && !driver.lacks.includes("SymbolicLinks")

const join = (table: Table, drivers: ReadonlyArray<Driver>): Driver => {
  const perform = makeDispatch(table)
  const find = makeFind(table, perform)
  const answer: Calls.Answer = redirect({
    find,
    // One batch of `lstat` is much cheaper than a `realPath` for each path.
    areNoLinks: (paths) =>
      paths.length > 1 && isWorthAsking(table.targetOf(paths[0]).mounted.driver)
        ? Effect.map(answer({ operation: "statMany", args: [paths, { followLinks: false }] }), (stats) =>
            (stats as Array<Stat | FileError>).map((stat) => "type" in stat && stat.type !== "SymbolicLink"),
          )
        : Effect.succeed([]),
    concurrency: 16,
    perform,
    idOf: ({ id }, { mounted }) => id * drivers.length + drivers.indexOf(mounted.driver),
    restate,
  })
  const { driver: below } = table.below
  const lacks = below.lacks.filter((feature) => drivers.every((driver) => driver.lacks.includes(feature)))
  const names = new Set<Calls.Name>(["abilities", ...drivers.flatMap(Calls.offeredBy)])
  if (drivers.some((driver) => Calls.offers(driver, "listen"))) names.add("listen")
  const joined = Calls.answering({ ...Calls.traitsOf(below), lacks }, [...names], (call) =>
    call.operation === "watch"
      ? Effect.mapBoth(find(call.args[0], "follow"), {
          onFailure: (error) => restate(error, Calls.subjectOf(call)),
          onSuccess: (target) => watchMounts(table, target, ...call.args),
        })
      : answer(call),
  )
  return withOrigin(joined, (real) => {
    const { mounted, path } = table.targetOf(real)
    return originOf(mounted.driver, path)
  })
}

export const mount = (
  below: Driver,
  mounts: ReadonlyArray<readonly [point: string, driver: Driver]>,
): Effect.Effect<Driver, FileError> =>
  Effect.gen(function* () {
    const table = new Table(below)
    const joined = join(table, [below, ...mounts.map(([, driver]) => driver)])
    const located = yield* Effect.forEach(mounts, ([given, driver]) =>
      Effect.mapBoth(locate(below, "mount", given), {
        onFailure: (error) =>
          error instanceof FileError
            ? error
            : new FileError({ reason: "InvalidName", operation: "mount", path: given, detail: error.message }),
        onSuccess: (path) => ({ driver, path }),
      }),
    )
    // The outer first, since the way to an inner one leads through it.
    for (const { driver, path } of located.sort((a, b) => a.path.length - b.path.length)) {
      const subject = { operation: "mount", path }
      // It may lie outside a confined root, or on a drive that is not there.
      const real = recover(realPathToBe(joined, path), ["Escape", "NotFound"], () => settle(joined, path))
      const point = yield* Effect.mapError(real, (error) => restate(error, subject))
      if (table.isPoint(point)) {
        return yield* refuse(
          subject,
          "InvalidArgument",
          "another key names the same directory; give each mount point once",
        )
      }
      table.add({
        driver,
        point,
        top: driver.boundary ?? (driver.rules === "windows" ? rootOf(yield* driver.cwd) : "/"),
      })
    }
    return joined
  })
