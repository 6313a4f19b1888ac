/** What `Confine` and `Mount` share: each call goes where its paths lead, and answers in the caller's spelling. */
import type { Handle, WatchEvent } from "@pathkit/driver/Driver"
import type { restate } from "@pathkit/driver/errors/refusal"
import { FileError } from "@pathkit/driver/FileError"
import { childOf } from "@pathkit/driver/paths/locate"
import { type Answer, type Call, descriptions, rolesOf, subjectOf, type Use } from "@pathkit/driver/port/calls"
import * as Effect from "effect/Effect"
import type { Known } from "./resolve.js"

/** Where a path leads. */
export interface Target {
  /** The text for the driver below. */
  readonly path: string
}

export interface Redirection<P extends Target> {
  /** The paths of a batch share `known`. */
  readonly find: (path: string, use: Use, known?: Known) => Effect.Effect<P, FileError>
  /** Which paths of a batch surely do not end in a link, where that is cheap to learn. */
  readonly areNoLinks?: (paths: ReadonlyArray<string>) => Effect.Effect<ReadonlyArray<boolean>, FileError>
  /** How many paths of a batch are looked for at once. */
  readonly concurrency: number
  /** Makes a call whose paths and handles are those of below. There is a target for each. */
  readonly perform: (call: Call, targets: ReadonlyArray<P>) => Effect.Effect<unknown, FileError>
  /** The caller's number for a handle of below. */
  readonly idOf: (own: Handle, target: P) => number
  readonly restate: typeof restate
}

/** The answers to all calls but `watch`. */
export const redirect = <P extends Target>(redirection: Redirection<P>): Answer => {
  const { areNoLinks, concurrency, find, idOf, perform, restate } = redirection
  // A handle is plain data, so one that was opened elsewhere, or made up, must not pass.
  const handles = new Map<number, { readonly own: Handle; readonly target: P }>()

  const batch = (call: Call, paths: ReadonlyArray<string>): ReturnType<Answer> =>
    Effect.gen(function* () {
      const [use, known] = [rolesOf(call)[0] as Use, new Set<string>()]
      const plain = use === "follow" && areNoLinks ? yield* areNoLinks(paths) : []
      const look = (path: string, index: number) =>
        Effect.catchAll(find(path, plain[index] ? "inspect" : use, known), Effect.succeed)
      const found = yield* Effect.forEach(paths, look, { concurrency })
      const targets = found.filter((target): target is P => !(target instanceof FileError))
      const args = [targets.map(({ path }) => path), ...call.args.slice(1)]
      const results = (yield* perform({ ...call, args } as Call, targets)) as ReadonlyArray<unknown>
      const step = call.operation === "statMany" && use === "inspect" ? "lstat" : descriptions[call.operation].step!
      let next = 0
      return found.map((target, index) => {
        if (target instanceof FileError) return restate(target, { operation: step, path: paths[index] })
        const result = results[next++]
        return result instanceof FileError
          ? restate(result, { operation: result.operation, path: paths[index] })
          : result
      })
    })

  const single = (call: Call): ReturnType<Answer> => {
    const { opens, step } = descriptions[call.operation]
    const args: Array<unknown> = [...call.args]
    const targets: Array<P> = []
    let isMade = false

    const make = (): ReturnType<Answer> => {
      isMade = true
      if (call.operation === "close") handles.delete(call.args[0].id)
      const made = perform({ ...call, args } as Call, targets)
      if (!opens) return made
      return Effect.map(made as Effect.Effect<Handle, FileError>, (own) => {
        const id = idOf(own, targets[0])
        handles.set(id, { own, target: targets[0] })
        return { id, path: call.args[0] }
      })
    }

    const roles = rolesOf(call)
    const from = (index: number): ReturnType<Answer> => {
      if (index === roles.length) return make()
      if (roles[index] === "text") return from(index + 1)
      const go = (own: string | Handle, target: P): ReturnType<Answer> => {
        args[index] = own
        targets.push(target)
        return from(index + 1)
      }
      const given = args[index] as string | Handle
      if (typeof given === "string") return Effect.flatMap(find(given, roles[index] as Use), (at) => go(at.path, at))
      const open = handles.get(given.id)
      return open ? go(open.own, open.target) : Effect.fail(FileError.fromCode("EBADF", subjectOf(call)))
    }

    // A shortcut's error names the step that failed, which its caller should still learn.
    return Effect.mapError(from(0), (error) =>
      restate(error, { ...subjectOf(call), ...(step && isMade && { operation: error.operation }) }),
    )
  }

  return (call) => {
    if (call.operation === "close") return Effect.uninterruptible(Effect.suspend(() => single(call)))
    return Array.isArray(call.args[0]) ? batch(call, call.args[0]) : single(call)
  }
}

/** An event of a watch on `inner`, as one of a watch on `outer`. */
export const respellEvent = ({ path, type }: WatchEvent, inner: string, outer: string): WatchEvent => {
  const rest = path.slice(inner.length).replace(/^\//, "")
  return { type, path: rest === "" ? outer : childOf(outer, rest) }
}
