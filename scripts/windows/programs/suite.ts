/** The least of a test runner, for cases that run inside Wine and report to vitest outside. */
import * as Executor from "@effect/platform-node-shared/NodeCommandExecutor"
import { Effect, Layer } from "effect"
import type { Fs, Process } from "effect-pathkit"
import { NodeFs } from "effect-pathkit/node"
import * as fs from "node:fs"
import { tmpdir } from "node:os"
import { dirname, join } from "node:path"

export interface Outcome {
  readonly name: string
  readonly failure?: string | undefined
  readonly skipped?: string | undefined
}

/** Each runs in a new working directory, and may give a reason for which it was skipped. */
export type Cases = Readonly<Record<string, () => Promise<string | void>>>

type Program<A, E> = Effect.Effect<A, E, Fs.Services | Process.Services>

const layer = Layer.provideMerge(Executor.layer, NodeFs.layer)

export const run = <A, E>(program: Program<A, E>): Promise<A> => Effect.runPromise(Effect.provide(program, layer))

export const reasonOf = (program: Program<unknown, { readonly reason: string }>): Promise<string> =>
  run(Effect.match(program, { onFailure: ({ reason }) => reason, onSuccess: () => "a success" }))

export const put = (files: Readonly<Record<string, string>>): void => {
  for (const [path, text] of Object.entries(files)) {
    fs.mkdirSync(dirname(path), { recursive: true })
    fs.writeFileSync(path, text)
  }
}

export const text = (path: string): string => fs.readFileSync(path, "utf8")

export const inNewDirectory = <A>(body: () => A): A => {
  process.chdir(fs.mkdtempSync(join(tmpdir(), "case ")))
  return body()
}

export const outcomesOf = async (group: string, cases: Cases): Promise<Array<Outcome>> => {
  const outcomes: Array<Outcome> = []
  for (const [title, body] of Object.entries(cases)) {
    const name = `${group}: ${title}`
    try {
      const late = new Promise<never>((_, reject) => setTimeout(reject, 60_000, "it took over a minute").unref())
      outcomes.push({ name, skipped: (await Promise.race([inNewDirectory(body), late])) ?? undefined })
    } catch (error) {
      outcomes.push({ name, failure: String(error) })
    }
  }
  return outcomes
}
