import { Effect } from "effect"
import { Files } from "effect-pathkit"
import { NodeFs } from "effect-pathkit/node"
import { command, type Output } from "./command.js"
import { number } from "./render.js"

const { stderr, stdout } = process
const clear = stderr.isTTY ? "\r\x1b[K" : ""
let nextProgress = performance.now() + 500

const output: Output = {
  print: (text) =>
    Effect.sync(() => {
      stderr.write(clear)
      stdout.write(`${text}\n`)
    }),
  warn: (line) => Effect.sync(() => stderr.write(`${clear}${line}\n`)),
  progress: ({ bytes, files }) =>
    Effect.sync(() => {
      if (!stderr.isTTY || performance.now() < nextProgress) return
      nextProgress = performance.now() + 100
      stderr.write(`${clear}${number(files)} files, ${number(bytes)} bytes…`)
    }),
}

// A reader such as `head` may leave before the end.
stdout.on("error", () => {})

// npm runs a script in the checkout, and says in INIT_CWD where the user stood.
process.exitCode = await command(process.argv.slice(2), process.cwd(), output).pipe(
  Files.withCwd(process.env.INIT_CWD ?? "."),
  Effect.provide(NodeFs.layerBlocking),
  Effect.runPromise,
)
