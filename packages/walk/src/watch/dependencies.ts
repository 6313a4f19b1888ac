/**
 * Paths that decide what a walk gives, but whose changes no watched directory hears of: the root itself, what a followed
 * link leads to, and rules from outside the tree. They are polled, which costs none of the kernel's watches.
 */
import { pooled } from "@pathkit/driver/concurrency/pool"
import type { Driver, Stat } from "@pathkit/driver/Driver"
import { isRoot } from "@pathkit/driver/paths/locate"
import * as Effect from "effect/Effect"
import { checksum, isRacy, stampOf } from "./stamp.js"

type Asked = Effect.Effect<Stat, unknown>

interface State {
  readonly stamp: string
  readonly checksum?: number | undefined
}

type Reading = Effect.Effect<readonly [State, number?]>

export class Dependencies {
  private readonly byPath = new Map<string, { state: State; readonly onChange: () => void }>()

  constructor(
    private readonly driver: Driver,
    private readonly now: () => number,
  ) {}

  get size(): number {
    return this.byPath.size
  }

  /** The milliseconds between two checks: more where there are many paths, so that an idle watch stays idle. */
  get interval(): number {
    return Math.max(250, this.size)
  }

  has(path: string): boolean {
    return this.byPath.has(path)
  }

  clear(): void {
    this.byPath.clear()
  }

  /** To be run before `path` is read. Of a directory only its identity counts, unless `path` ends in `/`. */
  add(path: string, onChange: () => void, stat: Asked = this.ask(path)): Effect.Effect<unknown> {
    return Effect.map(this.stateOf(path, stat, false), ([state]) => this.byPath.set(path, { state, onChange }))
  }

  /** Tells of each that has changed, and forgets it: the next walk adds it again if it still matters. */
  check(): Effect.Effect<boolean> {
    const changes = pooled([...this.byPath], ([path, known]) =>
      Effect.map(this.stateOf(path, this.ask(path), known.state.checksum !== undefined), ([state, sum]) => {
        const isSame = state.stamp === known.state.stamp && (known.state.checksum ?? sum) === sum
        if (isSame) known.state = state
        else if (this.byPath.delete(path)) known.onChange()
        return !isSame
      }),
    )
    return Effect.map(changes, (changed) => changed.includes(true))
  }

  private ask(path: string): Asked {
    return this.driver.stat(isRoot(path) ? path : path.replace(/\/$/, ""))
  }

  /** With the checksum, if that is `wanted` or must be kept. */
  private stateOf(path: string, asked: Asked, wanted: boolean): Reading {
    const { driver, now } = this
    const since = now()
    return Effect.matchEffect(asked, {
      onFailure: (): Reading => Effect.succeed([{ stamp: "" }]),
      onSuccess: (stat): Reading => {
        const stamp = stat.type === "Directory" && !path.endsWith("/") ? stat.identity : stampOf(stat)
        const racy = isRacy(stat, since, now())
        if (!racy && !(wanted && stat.type === "File")) return Effect.succeed([{ stamp }])
        return Effect.map(checksum(driver, path), (sum) => [{ stamp, checksum: racy ? sum : undefined }, sum])
      },
    })
  }
}
