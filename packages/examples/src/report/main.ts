import { Effect } from "effect"
import { Files } from "effect-pathkit"
import { NodeFs } from "effect-pathkit/node"
import { print, status, warn } from "../terminal.js"
import { command, type Output } from "./command.js"
import { number } from "./render.js"

const output: Output = {
  print,
  warn,
  progress: ({ bytes, files }) => status(() => `${number(files)} files, ${number(bytes)} bytes…`),
}

// npm runs a script in the checkout, and says in INIT_CWD where the user stood.
process.exitCode = await command(process.argv.slice(2), process.cwd(), output).pipe(
  Files.withCwd(process.env.INIT_CWD ?? "."),
  Effect.provide(NodeFs.layerBlocking),
  Effect.runPromise,
)
