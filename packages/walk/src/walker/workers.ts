import type * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type * as Scope from "effect/Scope"
import type { Work } from "./walk.js"

/** Jobs that run beside the one fiber that starts them, and end with the scope. A job keeps its own result. */
export class Workers {
  running = 0
  private news = false
  private failure: Cause.Cause<unknown> | undefined = undefined
  private wake: (() => void) | undefined = undefined

  constructor(private readonly scope: Scope.Scope) {}

  start(jobs: ReadonlyArray<Work>): Work {
    this.running += jobs.length
    return Effect.forEach(jobs, (job) => Effect.forkIn(Effect.onExit(job, this.finish), this.scope), { discard: true })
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

  private readonly finish = (exit: Exit.Exit<unknown, unknown>): Effect.Effect<void> => {
    if (Exit.isFailure(exit)) this.failure ??= exit.cause
    this.running--
    this.news = true
    this.wake?.()
    return Effect.void
  }
}
