/** When a tree counts as quiet, by Effect's `Clock`. */
import * as Clocks from "@pathkit/seam/Clocks"
import * as Effect from "effect/Effect"

/** How many times `settle` a tree that is never quiet may hold back a batch. */
const patience = 10

/** It keeps deadlines and not timers, so it is of no matter whether a `TestClock` moves before or after the watch wakes. */
export class Schedule {
  /** When the first change that is still to be reported was noticed, and when the last one was made. */
  private first = Infinity
  private last = -Infinity
  private wake: (() => void) | undefined = undefined

  constructor(
    private readonly settle: number,
    readonly now: () => number,
  ) {}

  /** When the next batch should come; never, while nothing has happened. */
  get due(): number {
    return this.first === Infinity ? Infinity : Math.min(this.last + this.settle, this.first + patience * this.settle)
  }

  /** Notes a change, which was made at `time` if that is not now. */
  stir(time?: number): void {
    const now = this.now()
    this.first = Math.min(this.first, now)
    this.last = Math.max(this.last, time ?? now)
    // Waking at once could run the watch in the middle of the call that makes the change.
    if (this.wake) queueMicrotask(this.wake)
    this.wake = undefined
  }

  reset(): void {
    this.first = Infinity
    this.last = -Infinity
  }

  /** Returns at `deadline`, when a batch is due, or when that has come to be known. */
  wait(deadline: number): Effect.Effect<void> {
    const { due } = this
    const sleep = Clocks.withNow((now) => Effect.sleep(Math.max(0, Math.min(deadline, due) - now)))
    const stirred = Effect.async<void>((resume) => {
      this.wake = () => resume(Effect.void)
      if (this.due < Infinity) this.wake()
    })
    return due < Infinity ? sleep : Effect.raceFirst(sleep, stirred)
  }
}
