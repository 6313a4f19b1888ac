/** The ways in which a power cut can leave a history: all of them, or a sample. */
import { hash } from "../hash.js"
import { type Change, type Fate, fatesOf, type History, withNeeds } from "./change.js"

export interface Cut {
  /** How many calls had been made. */
  readonly calls: number
  readonly finished: boolean
  /** The change that the last call made. To lose that as well would be to repeat an earlier cut. */
  readonly newest?: Change
}

export interface Crash extends Cut {
  /** Of each change that was made and not yet synced. */
  readonly fates: ReadonlyMap<Change, Fate>
}

/** Before anything, after each change, and after the end. A call that changes nothing adds no state. */
const cutsOf = ({ changes }: History, calls: number): Array<Cut> => [
  { calls: 0, finished: false },
  ...changes
    .filter((change) => change.durableAt > change.madeAt)
    .map((newest) => ({ calls: newest.madeAt, finished: false, newest })),
  { calls, finished: true },
]

/** The changes that are at risk at one cut, and the fates that each can meet, given those of the ones before it. */
class Risks {
  readonly changes: ReadonlyArray<Change>
  private readonly certain = new Set<Change>()

  constructor(
    private readonly history: History,
    { calls, newest }: Cut,
  ) {
    this.changes = history.changes.filter(({ durableAt, madeAt }) => madeAt <= calls && calls < durableAt)
    for (const change of newest ? [newest, ...this.needs(newest)] : []) {
      withNeeds(
        change,
        (needed) => needed.durableAt <= calls || this.certain.has(needed),
        (needed) => this.certain.add(needed),
      )
    }
  }

  fatesOf(change: Change, chosen: ReadonlyMap<Change, Fate>): ReadonlyArray<Fate> {
    if (this.needs(change).some((need) => chosen.get(need) === "lost")) return ["lost"]
    return fatesOf(change).slice(this.certain.has(change) ? 1 : 0)
  }

  /** What happens inside a file that never got its name makes no difference. */
  private needs({ action, needs }: Change): ReadonlyArray<Change> {
    const naming = action.kind === "names" ? undefined : this.history.newborns.get(action.ino)?.naming
    return naming ? [naming] : needs
  }
}

/** Counts through the fates like an odometer, so each crash comes once. */
function* everyCrash(history: History, cut: Cut): Generator<Crash> {
  const risks = new Risks(history, cut)
  const fates = new Map<Change, Fate>()
  const untried: Array<Array<Fate>> = []
  for (;;) {
    for (const change of risks.changes.slice(untried.length)) {
      const [first, ...rest] = risks.fatesOf(change, fates)
      fates.set(change, first)
      untried.push(rest)
    }
    yield { ...cut, fates: new Map(fates) }
    while (untried.at(-1)?.length === 0) untried.pop()
    if (untried.length === 0) return
    fates.set(risks.changes[untried.length - 1], untried.at(-1)!.shift()!)
  }
}

/** Every crash, the earliest first, or `undefined` if there are more than `budget`. */
export const enumerate = (history: History, calls: number, budget: number): Array<Crash> | undefined => {
  const crashes: Array<Crash> = []
  for (const cut of cutsOf(history, calls)) {
    for (const crash of everyCrash(history, cut)) if (crashes.push(crash) > budget) return undefined
  }
  return crashes
}

/**
 * Crashes without end, a third of them after the program has finished. Bugs gather at the extremes, which fair coins
 * would never reach: so each crash draws its own chances of harm, for names and for the rest, from none to certain.
 */
export function* sample(history: History, calls: number, seed: number): Generator<Crash> {
  let draws = 0
  const random = (): number => hash(`${draws++}`, seed) / 2 ** 53
  const pick = <A>(items: ReadonlyArray<A>): A => items[Math.floor(random() * items.length)]
  const cuts = cutsOf(history, calls)
  const shuffled = cuts.map((cut) => ({ cut, rank: random() })).sort((a, b) => a.rank - b.rank)
  for (let count = 0, next = 0; ; count++) {
    const cut = count % 3 === 0 ? cuts.at(-1)! : shuffled[next++ % shuffled.length].cut
    const risks = new Risks(history, cut)
    const chances = [0, 1 / Math.max(2, risks.changes.length), 0.5, 1]
    const [ofNames, ofTheRest] = [pick(chances), pick(chances)]
    const fates = new Map<Change, Fate>()
    for (const change of risks.changes) {
      const possible = risks.fatesOf(change, fates)
      const harmed = random() < (change.action.kind === "names" ? ofNames : ofTheRest)
      const wanted = possible.filter((fate) => (fate !== "kept") === harmed)
      fates.set(change, pick(wanted.length > 0 ? wanted : possible))
    }
    yield { ...cut, fates }
  }
}
