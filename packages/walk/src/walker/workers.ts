import * as Forks from "@pathkit/seam/Forks"
import type * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Work } from "./walk.js"

/** Jobs that run beside the one fiber that starts them, and end with the scope. A job keeps its own result. */
export class Workers {
  running = 0
  private news = false
  private failure: Cause.Cause<unknown> | undefined = undefined
  private wake: (() => void) | undefined = undefined
  /** How to hand a job to each fiber that has none. */
  private readonly idle: Array<(job: Work) => void> = []

  /**
   * With `reuse`, a fiber goes on to later jobs, where making one is costly. That is not
   * for a user's effects, whose children and settings would outlive them.
   */
  constructor(
    private readonly scope: Scope.Scope,
    private readonly reuse: boolean,
  ) {}

  /** The effect must be run, and before anything else. */
  start(jobs: ReadonlyArray<Work>): Work {
    let forks: Work = Effect.void
    for (const job of jobs) {
      this.running++
      const resume = this.idle.pop()
      if (resume) resume(job)
      else forks = Effect.flatMap(forks, () => Effect.forkIn(Effect.onError(this.work(job), this.fail), this.scope))
    }
    return forks
  }

  /**
   * Returns once a job has ended since it last returned. It fails once one has failed, as by interrupting its own fiber:
   * the result of that one will never come.
   */
  readonly progress: Work<void> = Effect.async<void, unknown>((resume) => {
    if (this.failure) return resume(Effect.failCause(this.failure))
    this.wake = () => {
      this.wake = undefined
      this.news = false
      resume(Effect.void)
    }
    if (this.news) this.wake()
  })

  private work(job: Work): Work {
    return Effect.flatMap(job, () => {
      if (!this.reuse || !Forks.areCostly) return Effect.sync(() => this.finish())
      return Effect.async((resume) => {
        this.idle.push((next) => resume(this.work(next)))
        this.finish()
      })
    })
  }

  private finish(): void {
    this.running--
    this.news = true
    this.wake?.()
  }

  private readonly fail = (cause: Cause.Cause<unknown>): Effect.Effect<void> =>
    Effect.sync(() => {
      this.failure ??= cause
      this.finish()
    })
}
