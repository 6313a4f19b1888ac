/** Effect's own executor for Node, and other people's code that runs commands. */
import * as NodeCommandExecutor from "@effect/platform-node/NodeCommandExecutor"
import * as Command from "@effect/platform/Command"
import * as Effect from "effect/Effect"

export const nodeExecutor = NodeCommandExecutor.layer

/** What `first | second` prints when it is fed `input`. */
export const pipeline = (input: string, first: string, second: string) =>
  Command.string(Command.pipeTo(Command.feed(Command.make(first), input), Command.make(second)))

export const exitCode = (program: string, ...args: Array<string>) =>
  Effect.map(Command.exitCode(Command.make(program, ...args)), Number)

export const inShell = (script: string) => Command.string(Command.runInShell(Command.make(script), true))
