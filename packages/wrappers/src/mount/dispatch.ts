/** Hands a call to the filesystem that holds its paths, and answers for the directories that only the table knows. */
import { readWhole } from "@pathkit/driver/contents/read"
import { writeWhole } from "@pathkit/driver/contents/write"
import { type Abilities, type Driver, extension, type Stat } from "@pathkit/driver/Driver"
import { recover } from "@pathkit/driver/errors/recover"
import { FileError } from "@pathkit/driver/FileError"
import { isRoot, parentOf } from "@pathkit/driver/paths/locate"
import { makeDirectories } from "@pathkit/driver/paths/makeDirectories"
import * as Calls from "@pathkit/driver/port/calls"
import * as Effect from "effect/Effect"
import type { Redirection } from "../redirect/redirect.js"
import { makePresent } from "./present.js"
import type { MountedTarget, Table } from "./table.js"

type Answered = ReturnType<Calls.Answer>

const refuse = (call: Calls.Call, code: string, detail?: string): Effect.Effect<never, FileError> =>
  Effect.fail(FileError.fromCode(code, { ...Calls.subjectOf(call), detail }))

/** The answer of a filesystem that may lack a shortcut or an extension which another has. */
const ask = (driver: Driver, call: Calls.Call): Answered => {
  if (Calls.offers(driver, call.operation)) return Calls.perform(driver)(call)
  if (call.operation === "readFile") return readWhole(driver, ...call.args)
  if (call.operation === "writeFile") return writeWhole(driver, ...call.args)
  return refuse(call, "ENOTSUP")
}

export const makeDispatch = (table: Table): Redirection<MountedTarget>["perform"] => {
  const present = makePresent(table)

  // The disk reads a file to say who its user is.
  const uids = new Map<Driver, number>()
  const uidOf = (driver: Driver): Effect.Effect<number | undefined> =>
    uids.has(driver)
      ? Effect.succeed(uids.get(driver))
      : Effect.match(driver.user, { onFailure: () => undefined, onSuccess: ({ uid }) => (uids.set(driver, uid), uid) })

  const abilities = ({ mounted: { driver }, path, real }: MountedTarget): Effect.Effect<Abilities, FileError> =>
    Effect.zipWith(
      extension(driver, "abilities")?.(path) ??
        Effect.succeed<Abilities>({
          lacks: driver.lacks,
          extensions: Calls.offeredBy(driver).filter(Calls.isExtension),
        }),
      uidOf(driver),
      ({ extensions, lacks, uid }, own) => ({
        lacks,
        uid: uid ?? own,
        extensions: extensions.filter((name) => name !== "listTree" || !table.isAbovePoint(real)),
      }),
    )

  /** The refusal of a call that would make, replace or take away a mount point or a directory above one. */
  const protect = (call: Calls.Call, role: Calls.Role, real: string): Answered | undefined => {
    if (!table.isFixed(real)) return undefined
    if (role === "make") return refuse(call, "EEXIST")
    if (role === "followOrMake" || call.operation === "unlink") return refuse(call, "EISDIR")
    if (call.operation === "listTree" && table.isAbovePoint(real)) return refuse(call, "ENOTSUP")
    if (role !== "detach" || isRoot(real)) return undefined
    if (table.isPoint(real)) {
      return refuse(
        call,
        "EBUSY",
        `${JSON.stringify(real)} is a mount point; only what it holds can be moved or removed`,
      )
    }
    const detail = `${JSON.stringify(real)} holds a mount point`
    return refuse(call, call.operation === "removeDirectory" ? "ENOTEMPTY" : "EBUSY", detail)
  }

  /** A directory above a mount point, which its own filesystem does not have, reads as an empty one. */
  const standIn = (call: Calls.Call, target: MountedTarget): Answered => {
    switch (call.operation) {
      case "stat":
      case "lstat": {
        const parent = table.targetOf(
          isRoot(target.real) ? table.mountsUnder(target.real)[0].point : parentOf(target.real),
        )
        return Effect.map(single({ operation: "stat", args: [parent.path] }, [parent]), (stat) => ({
          ...(stat as Stat),
          mode: 0o755,
          ino: 0,
          identity: `${target.real}:above`,
        }))
      }
      case "list":
        return Effect.succeed(present("list", target, []))
      case "realPath":
        return Effect.succeed(target.real)
      case "access":
        return Effect.void
      case "readLink":
        return refuse(call, "EINVAL")
      case "listen":
        return refuse(call, "ENOTSUP")
      default:
        return refuse(call, "EISDIR")
    }
  }

  const single = (call: Calls.Call, targets: ReadonlyArray<MountedTarget>): Answered => {
    const target = targets.at(-1)!
    const { mounted, real } = target
    if (call.operation === "abilities") return abilities(target)
    const asked = Effect.map(
      Effect.suspend(() => ask(mounted.driver, call)),
      (result) => present(call.operation, target, result),
    )
    if (typeof call.args[0] !== "string") return asked

    const roles = Calls.rolesOf(call).filter((role) => role !== "text")
    const refusal = targets.map((each, index) => protect(call, roles[index], each.real)).find(Boolean)
    if (refusal) return refusal
    if (targets[0].mounted !== mounted) return refuse(call, "EXDEV")

    const makesName = roles.length > 1 || roles[0] === "make" || roles[0] === "followOrMake"
    const directory = makesName ? parentOf(real) : real
    if (!table.isAbovePoint(directory)) return asked
    return recover(asked, ["NotFound"], (missing) => {
      if (Calls.changes(call)) {
        return Effect.flatMap(makeDirectories(mounted.driver, table.targetOf(directory).path), () => asked)
      }
      return directory === real ? standIn(call, target) : Effect.fail(missing)
    })
  }

  /** One path of a batch, by the primitives. */
  const alone = (call: Calls.Call, target: MountedTarget): Answered => {
    const { path } = target
    const step = (operation: Calls.Name) => single({ operation, args: [path] } as Calls.Call, [target])
    if (call.operation === "statMany") return step(call.args[1]?.followLinks === false ? "lstat" : "stat")
    if (call.operation === "unlinkMany") return step(path.endsWith("/") ? "removeDirectory" : "unlink")
    if (call.operation !== "readMany") return step("list")
    return Effect.flatMap(step("stat") as Effect.Effect<Stat, FileError>, ({ size, type }) =>
      type === "File" && size <= call.args[1]
        ? readWhole(target.mounted.driver, path, call.args[1])
        : Effect.fail(FileError.fromCode("EFBIG", { operation: "read", path })),
    )
  }

  /** In runs that lie on one filesystem, and in order, as a removal needs. */
  const batch = (call: Calls.Call, targets: ReadonlyArray<MountedTarget>): Answered => {
    const takerOf = ({ mounted, real }: MountedTarget): Driver | undefined =>
      !table.isFixed(real) && Calls.offers(mounted.driver, call.operation) ? mounted.driver : undefined
    const runs: Array<{ readonly taker: Driver | undefined; readonly targets: Array<MountedTarget> }> = []
    for (const target of targets) {
      const taker = takerOf(target)
      if (runs.length === 0 || runs.at(-1)!.taker !== taker) runs.push({ taker, targets: [] })
      runs.at(-1)!.targets.push(target)
    }
    const results = Effect.forEach(runs, ({ targets, taker }): Effect.Effect<ReadonlyArray<unknown>, FileError> => {
      if (taker === undefined) {
        const concurrency = Calls.changes(call) ? 1 : 16
        return Effect.forEach(targets, (target) => Effect.catchAll(alone(call, target), Effect.succeed), {
          concurrency,
        })
      }
      const args = [targets.map(({ path }) => path), ...call.args.slice(1)]
      return Effect.map(Calls.perform(taker)({ ...call, args } as Calls.Call), (answers) =>
        (answers as ReadonlyArray<unknown>).map((answer, index) =>
          answer instanceof FileError ? answer : present(call.operation, targets[index], answer),
        ),
      )
    })
    return Effect.map(results, (all) => all.flat())
  }

  return (call, targets) => (Array.isArray(call.args[0]) ? batch(call, targets) : single(call, targets))
}
