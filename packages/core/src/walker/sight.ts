/** The rules that leave names out of a walk, as they stand inside one directory. */
import type { Cursor } from "@pathkit/match/glob/cursor"
import { emptyScope, type IgnoreScope } from "@pathkit/match/ignore/scope"
import type { Plan } from "./options.js"

/** Each is `undefined` where it would leave nothing out, so that a plain walk pays nothing for it. */
export interface Sight {
  readonly glob: Cursor | undefined
  /** The `ignore` option. */
  readonly given: IgnoreScope | undefined
  /** The ignore files that were found. */
  readonly found: IgnoreScope | undefined
  /** Those of them that are not git's, which still hold inside a nested repository. */
  readonly lasting: IgnoreScope | undefined
}

export const initialSight = (plan: Plan): Sight => ({
  glob: plan.glob,
  given: plan.ignore === "" ? undefined : emptyScope().add(plan.ignore),
  found: undefined,
  lasting: undefined,
})

export const ignores = ({ found, given }: Sight, name: string, isDirectory: boolean): boolean =>
  (given !== undefined && given.ignores(name, isDirectory)) || (found !== undefined && found.ignores(name, isDirectory))

/** The rules inside the child directory `name`, or `undefined` if no pattern could match there. */
export const inside = (sight: Sight, name: string): Sight | undefined => {
  const { found, given, lasting } = sight
  if (!sight.glob && !given && !found) return sight
  const glob = sight.glob?.enter(name)
  if (sight.glob && !glob) return undefined
  return { glob, given: given?.enter(name), found: found?.enter(name), lasting: lasting?.enter(name) }
}
