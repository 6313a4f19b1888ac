import * as NodeRuntime from "@effect/platform-node/NodeRuntime"
import { Effect } from "effect"
import { Files } from "effect-pathkit"
import { NodeFs } from "effect-pathkit/node"
import { S3Fs } from "effect-pathkit/s3"
import { print, status, warn } from "../terminal.js"
import { bar } from "./bar.js"
import { command } from "./command.js"

command(process.argv.slice(2), {
  print,
  warn,
  progress: (soFar) => status(() => bar(soFar)),
  bucket: (bucket) => S3Fs.layer({ bucket }),
}).pipe(
  // npm runs a script in the checkout, and says in INIT_CWD where the user stood.
  Files.withCwd(process.env.INIT_CWD ?? "."),
  Effect.provide(NodeFs.layerBlocking),
  Effect.map((code) => (process.exitCode = code)),
  // Ctrl-C interrupts, so that no half-written file or unfinished upload is left.
  NodeRuntime.runMain,
)
