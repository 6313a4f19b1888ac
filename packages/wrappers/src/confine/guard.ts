/** The calls of a confined driver: each resolves its paths inside the root, and only then acts. */
import type { Driver } from "@pathkit/driver/Driver"
import { restate } from "@pathkit/driver/errors/refusal"
import { asDir } from "@pathkit/driver/paths/locate"
import { type Answer, offers, perform } from "@pathkit/driver/port/calls"
import * as Effect from "effect/Effect"
import { redirect } from "../redirect/redirect.js"
import { type Known, resolve } from "../redirect/resolve.js"
import { escape, respell, type Root } from "../redirect/root.js"

/** The system's own error stays as the cause, unless the path in it would show where a root behind a link really is. */
export const restateInside =
  (root: Root): typeof restate =>
  (error, subject) =>
    restate(error, { ...subject, cause: asDir(root.real) === root.spelled ? error.cause : undefined })

/** It takes no lock: see `serialize`. */
export const guard = (below: Driver, root: Root): Answer => {
  const act: Answer = (call) => {
    switch (call.operation) {
      // The last name was no link a moment ago, so `noFollow` only stops another process from making it one.
      case "open":
        return below.open(call.args[0], { ...call.args[1], noFollow: true })
      case "writeFile":
        return below.writeFile!(call.args[0], call.args[1], { ...call.args[2], noFollow: true })
      // Some systems give the new name to what a link leads to, not to the link.
      case "link":
        return Effect.matchEffect(resolve(below, root, call.args[0], "follow"), {
          onFailure: (error) => (error.reason === "Escape" ? Effect.fail(error) : below.link(...call.args)),
          onSuccess: () => below.link(...call.args),
        })
      case "realPath":
        return Effect.flatMap(below.realPath(...call.args), (found) => {
          const spelled = respell(root, found, below.rules)
          return spelled === undefined ? Effect.fail(escape(root, "realPath", call.args[0])) : Effect.succeed(spelled)
        })
      default:
        return perform(below)(call)
    }
  }
  // On a store each look is a request, and there is no link to find. A disk may hold links though its driver makes none.
  const hasNoLinks = below.lacks.includes("SymbolicLinks") && offers(below, "startUpload")
  const knownOf = (path: string, known?: Known): Known | undefined =>
    hasNoLinks && !/\/\.\.?(\/|$)/.test(path) ? { has: () => true, add: () => undefined } : known
  return redirect({
    find: (path, use, known) => Effect.map(resolve(below, root, path, use, knownOf(path, known)), (path) => ({ path })),
    concurrency: 1,
    perform: act,
    idOf: ({ id }) => id,
    restate: restateInside(root),
  })
}
