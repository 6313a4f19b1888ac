import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Work } from "./walk.js"

/** Jobs that run beside the one fiber that starts them, and end with the scope. A job keeps its own result. */
export class Workers {
  running = 0
  private news = false
  private wake: (() => void) | undefined = undefined

  constructor(private readonly scope: Scope.Scope) {}

  /** `jobs` must not fail. */
  start(jobs: ReadonlyArray<Work>): Work {
    this.running += jobs.length
    return Effect.forEach(jobs, (job) => Effect.forkIn(Effect.map(job, this.finish), this.scope), { discard: true })
  }

  /** Returns once a job has ended since it last returned. */
  readonly progress: Effect.Effect<void> = Effect.async<void>((resume) => {
    this.wake = () => {
      this.wake = undefined
      this.news = false
      resume(Effect.void)
    }
    if (this.news) this.wake()
  })

  private readonly finish = (): void => {
    this.running--
    this.news = true
    this.wake?.()
  }
}
