/** The rules that leave names out of a walk, as they stand inside one directory. */
import type { Cursor } from "@pathkit/match/glob/cursor"
import { emptyScope, type IgnoreScope } from "@pathkit/match/ignore/scope"
import type { Plan } from "./options.js"

/** Each is `undefined` where it would leave nothing out, so that a plain walk pays nothing for it. */
export interface Exclusions {
  readonly glob: Cursor | undefined
  /** The `ignore` option. */
  readonly given: IgnoreScope | undefined
  /** The ignore files that were found. */
  readonly found: IgnoreScope | undefined
  /** Those of them that are not git's, which still hold inside a nested repository. */
  readonly lasting: IgnoreScope | undefined
  /** Whether git's ignore files are read without regard to case. */
  readonly ignoreCase: boolean
}

export const initialExclusions = (plan: Plan): Exclusions => ({
  glob: plan.glob,
  given: plan.ignore === "" ? undefined : emptyScope().add(plan.ignore),
  found: undefined,
  lasting: undefined,
  ignoreCase: false,
})

export const ignores = ({ found, given }: Exclusions, name: string, isDirectory: boolean): boolean =>
  (given !== undefined && given.ignores(name, isDirectory)) || (found !== undefined && found.ignores(name, isDirectory))

/** The rules inside the child directory `name`, or `undefined` if no pattern could match there. */
export const inside = (exclusions: Exclusions, name: string): Exclusions | undefined => {
  const { found, given, ignoreCase, lasting } = exclusions
  if (!exclusions.glob && !given && !found) return exclusions
  const glob = exclusions.glob?.enter(name)
  if (exclusions.glob && !glob) return undefined
  return { glob, given: given?.enter(name), found: found?.enter(name), lasting: lasting?.enter(name), ignoreCase }
}
