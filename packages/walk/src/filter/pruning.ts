/** Which of the directories that a copy's filter refuses are left out with all that they hold. */
import { type Condition, junction, negate } from "./condition.js"

const undecided: Condition = junction(true, [])

/** Passes a directory for which the filter's answer is `answer`, and is meant for the directory itself. */
const settles = (condition: Condition, answer: boolean): Condition => {
  if (condition.negated) return settles(condition.negated, !answer)
  if (condition.junction) {
    const parts = condition.junction.parts.map((part) => settles(part, answer))
    return junction(condition.junction.decisive === answer, parts)
  }
  if (answer) return condition.basis ? condition : undecided
  // A directory that lacks a name, an extension or a size may well hold a file that has it.
  return condition.basis === "predicate" ? negate(condition) : undecided
}

/** Passes a directory that is refused by the caller's own predicate, or by `not` of a name or a path. */
export const pruning = (condition: Condition): Condition => settles(condition, false)
