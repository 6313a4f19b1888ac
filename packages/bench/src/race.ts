/** Times contenders on the same work, in turn, and gives ratios of medians. */
import { deepStrictEqual } from "node:assert"

export interface Contender<A> {
  readonly name: string
  /** Runs before each timed run, and is not timed. */
  readonly before?: () => unknown
  readonly run: () => A | Promise<A>
}

export interface Race<A> {
  readonly work: string
  /** The most that our time may be, over that of the fastest peer. */
  readonly target: number
  readonly ours: Contender<A>
  readonly peers: ReadonlyArray<Contender<A>>
  /** What must be equal for every contender. It is not timed. */
  readonly outcome: (result: A) => unknown
  readonly rounds?: number
}

export interface Result {
  readonly work: string
  readonly peer: string
  readonly ourTime: number
  readonly peerTime: number
  readonly target: number
}

export const median = (values: ReadonlyArray<number>): number => values.toSorted((a, b) => a - b)[values.length >> 1]

export const timed = async (run: () => unknown): Promise<number> => {
  const start = performance.now()
  await run()
  return performance.now() - start
}

export const race = async <A>({ ours, outcome, peers, rounds = 15, target, work }: Race<A>): Promise<Result> => {
  const contenders = [ours, ...peers]
  const outcomes: Array<unknown> = []
  for (const { before, name, run } of contenders) {
    await before?.()
    outcomes.push(await outcome(await run()))
    deepStrictEqual(outcomes.at(-1), outcomes[0], `${work}: ${name} disagrees with ${ours.name}`)
  }
  outcomes.length = 0

  // Work so long that it gets few rounds is warm after the check.
  const warmUps = rounds > 3 ? 2 : 0
  const times = contenders.map((): Array<number> => [])
  for (let round = 0; round < warmUps + rounds; round++) {
    for (let turn = 0; turn < contenders.length; turn++) {
      // Each goes first in turn, so that none always inherits the garbage of the same other.
      const index = (round + turn) % contenders.length
      await contenders[index].before?.()
      const time = await timed(contenders[index].run)
      if (round >= warmUps) times[index].push(time)
    }
  }
  const [ourTime, ...peerTimes] = times.map(median)
  const peerTime = Math.min(...peerTimes)
  return { work, target, ourTime, peerTime, peer: peers[peerTimes.indexOf(peerTime)].name }
}
