/** Effect's own executor for Node, and other people's code that runs commands. */
import * as Effect from "effect4/Effect"
import * as ChildProcess from "effect4/process/ChildProcess"
import { ChildProcessSpawner } from "effect4/process/ChildProcessSpawner"
import * as Stream from "effect4/Stream"
import * as NodeSpawner from "../../../seam-v4/node_modules/@effect/platform-node-shared/dist/NodeChildProcessSpawner.js"

export const nodeExecutor = NodeSpawner.layer

const printed = (command: ChildProcess.Command) => ChildProcessSpawner.use((spawner) => spawner.string(command))

export const pipeline = (input: string, first: string, second: string) => {
  const stdin = Stream.succeed(new TextEncoder().encode(input))
  return printed(ChildProcess.pipeTo(ChildProcess.make(first, { stdin }), ChildProcess.make(second)))
}

export const exitCode = (program: string, ...args: Array<string>) =>
  Effect.map(
    ChildProcessSpawner.use((spawner) => spawner.exitCode(ChildProcess.make(program, args))),
    Number,
  )

export const inShell = (script: string) => printed(ChildProcess.make(script, { shell: true }))
