/** Inside, a step that can fail gives canonical text or its error. These give that the shape that callers see. */
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { PathError } from "../PathError.js"
import { asPath } from "./brands.js"
import { rulesSetting } from "./rules.js"
import type { Any, Name, Rules } from "./types.js"

export const toEither = <P extends Any | Name>(outcome: string | PathError): Either.Either<P, PathError> =>
  typeof outcome === "string" ? Either.right(asPath<P>(outcome)) : Either.left(outcome)

/** Runs `step` under the rules in force. */
export const underRules = <P extends Any | Name>(
  step: (rules: Rules) => string | PathError,
): Effect.Effect<P, PathError> =>
  Effect.flatMap(rulesSetting.get, (rules) => {
    const outcome = step(rules)
    return typeof outcome === "string" ? Effect.succeed(asPath<P>(outcome)) : Effect.fail(outcome)
  })

/** For `Schema` and `Config`, whose own errors hold only text. */
export const toMessage = <P extends Any | Name>(outcome: string | PathError): Effect.Effect<P, string> =>
  typeof outcome === "string" ? Effect.succeed(asPath<P>(outcome)) : Effect.fail(outcome.message)
