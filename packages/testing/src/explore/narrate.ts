/** Tells a counterexample as a story. */
import type { FileError } from "@pathkit/driver/FileError"
import type { Fixture, Node } from "@pathkit/memory/Fixture"
import { isBytes, isMarked } from "@pathkit/memory/fixture/nodes"
import { dump } from "@pathkit/memory/volume/dump"
import { attempt } from "@pathkit/memory/volume/refusal"
import type { Volume } from "@pathkit/memory/volume/volume"
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import { Counterexample, type Fields } from "../Counterexample.js"
import type { Call } from "../intercept/call.js"
import { describeCall, plural, showBytes, showMode, showPath, showText } from "../intercept/describe.js"
import { describeFailure, indent } from "../story.js"

export interface Step {
  readonly text: string
  /** Who made the call, where there are two. */
  readonly by?: string | undefined
  /** The errno that the filesystem itself gave. */
  refusal?: string | undefined
  /** What the explorer did to it. */
  readonly fate?: string | undefined
}

/** Adds `call` to `steps`, and makes it. */
export const noting = <A>(
  steps: Array<Step>,
  call: Call,
  made: Effect.Effect<A, FileError>,
  by?: string,
): Effect.Effect<A, FileError> => {
  // In words at once, as the caller may reuse its bytes.
  const step: Step = { text: describeCall(call), by }
  steps.push(step)
  return Effect.tapError(made, (error) => Effect.sync(() => (step.refusal = error.code ?? error.reason)))
}

export interface Finding {
  readonly reason: Fields["reason"]
  readonly headline: string
  readonly cause?: Cause.Cause<unknown>
  readonly steps: ReadonlyArray<Step>
  /** What follows the last call. */
  readonly ending: string
  readonly volume: Volume
  readonly seed?: number
  readonly footnote?: string
}

const mostLines = 24

const showStep = ({ by, fate, refusal, text }: Step): string =>
  `${by ? `${by}:`.padEnd(7) : ""}${text}${refusal ? `: ${refusal}` : ""}${fate ? `  <- ${fate}` : ""}`

const showNode = (node: Node): string => {
  if (typeof node === "string") return showText(node)
  if (isBytes(node)) return showBytes(node)
  if (!isMarked(node)) return "an empty directory"
  if (node.type === "SymbolicLink") return `a link to ${showPath(node.target)}`
  const mode = node.mode === undefined ? "" : `, mode ${showMode(node.mode)}`
  return `${node.type === "File" ? showNode(node.contents) : "a directory"}${mode}`
}

/** At most about `mostLines` of `lines`: those that matter, then the last. The rest are counted in their place. */
const abridge = (lines: ReadonlyArray<string>, matters: (index: number) => boolean, noun: string): Array<string> => {
  const shown = new Set([...lines.keys()].filter(matters).slice(-mostLines))
  for (let index = lines.length - 1; index >= 0 && shown.size < mostLines; index--) shown.add(index)
  let next = 0
  return [...[...shown].sort((a, b) => a - b), lines.length].flatMap((index) => {
    const gap = index > next ? [`… ${plural(index - next, noun)}`] : []
    next = index + 1
    return [...gap, ...lines.slice(index, next)]
  })
}

const tell = ({ cause, ending, footnote, headline, steps }: Finding, state: Fixture): string => {
  const calls = steps.map((step, index) => `${index + 1}. ${showStep(step)}`)
  const isTurn = (index: number) => index > 0 && index < steps.length && steps[index].by !== steps[index - 1].by
  const matters = (index: number) =>
    [index - 1, index, index + 1].some((near) => steps[near]?.fate !== undefined || isTurn(near))
  const paths = Object.keys(state)
  const entries = paths.map((path) => `${showPath(path)}: ${showNode(state[path])}`)
  const story = calls.join("\n")
  return [
    cause === undefined ? headline : `${headline}: ${describeFailure(cause)}`,
    "The calls:",
    ...indent([...abridge(calls, matters, steps[0]?.by ? "further call" : "other call"), ending]),
    "The disk then held:",
    ...indent(
      paths.length === 0 ? ["nothing"] : abridge(entries, (index) => story.includes(paths[index]), "other name"),
    ),
    ...(footnote === undefined ? [] : [footnote]),
  ].join("\n")
}

export const narrate = (finding: Finding): Effect.Effect<never, Counterexample | FileError> =>
  Effect.flatMap(
    attempt("dump", "/", () => dump(finding.volume, undefined)),
    (state) =>
      Effect.fail(
        new Counterexample({
          message: tell(finding, state),
          reason: finding.reason,
          steps: finding.steps.map(showStep),
          state,
          seed: finding.seed,
          cause: finding.cause && Cause.squash(finding.cause),
        }),
      ),
  )
