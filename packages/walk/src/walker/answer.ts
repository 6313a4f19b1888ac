/** Finding out what filters need for many entries at once, where the driver can. Effect is then paid for each slice. */
import { FileError } from "@pathkit/driver/FileError"
import { extension } from "@pathkit/driver/port/extensions"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type { Entry } from "../entry.js"
import { type Condition, judge } from "../filter/condition.js"
import { Trouble } from "../filter/probe.js"
import { type Need, Question, type Verdict } from "../filter/verdict.js"
import type { Walk, Work } from "./walk.js"

/** A larger file is read by itself, in parts. */
const smallFile = 256 * 1024

/** How many small files are held at a time. */
const filesAtOnce = 128

/** The verdicts about `entries`. What is left to ask in them has to be asked for each entry alone. */
export const answerAll = (
  { driver, plan, probe }: Walk,
  condition: Condition,
  entries: ReadonlyArray<Entry>,
): Work<ReadonlyArray<Verdict>> => {
  const [statMany, readMany] = [extension(driver, "statMany"), extension(driver, "readMany")]
  const { followLinks } = plan
  const verdicts = entries.map((entry) => judge(condition, entry, probe))
  const stats = entries.map((entry) => probe.known(entry))

  // A link among followed ones dangles, and needs `lstat`. The `stat` of a directory may be under way for its descent.
  const descentAsks = plan.descend?.asks || plan.sameDevice || followLinks
  const isAskedAlone = ({ type }: Entry): boolean =>
    type === "Directory" ? descentAsks : type === "SymbolicLink" && followLinks

  const give = (index: number, answer: unknown): void => {
    try {
      verdicts[index] =
        answer instanceof FileError
          ? Effect.fail(new Trouble(answer))
          : (verdicts[index] as Question).next(answer as never)
    } catch (defect) {
      verdicts[index] = Effect.die(defect)
    }
  }

  const needs = (index: number, need: Need): boolean => {
    const verdict = verdicts[index]
    return verdict instanceof Question && verdict.need === need
  }

  const pathsOf = (places: ReadonlyArray<number>): Array<string> => places.map((index) => entries[index].path)

  const round = (now: number): Work<ReadonlyArray<Verdict>> => {
    const [toStat, toRead]: Array<Array<number>> = [[], []]
    for (let index = 0; index < entries.length; index++) {
      for (let stat = stats[index]; ;) {
        if (stat !== undefined && needs(index, "stat")) give(index, stat)
        else if (needs(index, "now")) give(index, now)
        else break
      }
      if (statMany && needs(index, "stat") && !isAskedAlone(entries[index])) toStat.push(index)
      else if (readMany && needs(index, "bytes") && toRead.length < filesAtOnce) toRead.push(index)
    }
    if (statMany && toStat.length > 0) {
      return Effect.flatMap(statMany(pathsOf(toStat), { followLinks }), (found) => {
        found.forEach((stat, at) => (stat instanceof FileError ? give(toStat[at], stat) : (stats[toStat[at]] = stat)))
        return again
      })
    }
    if (readMany && toRead.length > 0) {
      return Effect.flatMap(readMany(pathsOf(toRead), smallFile), (found) => {
        found.forEach((bytes, at) =>
          give(toRead[at], bytes instanceof FileError && bytes.reason === "TooLarge" ? "large" : bytes),
        )
        return again
      })
    }
    stats.forEach((stat, index) => stat && typeof verdicts[index] !== "boolean" && probe.remember(entries[index], stat))
    return Effect.succeed(verdicts)
  }

  const again: Work<ReadonlyArray<Verdict>> = Effect.flatMap(Clock.currentTimeMillis, round)
  return again
}
