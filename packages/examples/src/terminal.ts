/** Lines of output, above one line of status that only a terminal shows. */
import { Effect } from "effect"

const { stderr, stdout } = process
const clear = stderr.isTTY ? "\r\x1b[K" : ""
let nextStatus = 0

// A reader such as `head` may leave before the end.
stdout.on("error", () => {})

export const print = (text: string): Effect.Effect<void> =>
  Effect.sync(() => {
    stderr.write(clear)
    stdout.write(`${text}\n`)
  })

export const warn = (line: string): Effect.Effect<void> => Effect.sync(() => stderr.write(`${clear}${line}\n`))

/** Redrawn at most ten times a second. */
export const status = (line: () => string): Effect.Effect<void> =>
  Effect.sync(() => {
    if (!stderr.isTTY || performance.now() < nextStatus) return
    nextStatus = performance.now() + 100
    stderr.write(`${clear}${line()}`)
  })
