/** What Windows needs before Node can be asked to start a program. */
import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Path from "@pathkit/path/Path"
import type * as Commands from "@pathkit/seam/Commands"
import { whichAll } from "@pathkit/walk/walker/which"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import { commandLine, isBatchFile } from "./batchFile.js"
import { hostVariables, setIn, type Variables } from "./environment.js"
import { cannotStart, type ProcessError, spawnFailed } from "./error.js"

/** What Node itself looks for. */
const executables = ".COM;.EXE"

const find = (driver: Driver, name: string, path: string | undefined, pathExt: string | undefined) =>
  whichAll(driver, name, { path, pathExt }).pipe(
    // `PATHEXT` also lists scripts that only a shell can start.
    Stream.filter((found) => /\.(?:com|exe|bat|cmd)$/i.test(found)),
    Stream.runHead,
    Effect.map(Option.getOrUndefined),
  )

/**
 * The program that `Walker.which` finds. What that cannot see, as outside a confinement, is left for Node to find;
 * unless Node, which looks in the working directory before `PATH`, would run a file that lies there.
 */
const programOf = (
  driver: Driver,
  program: string,
  { env, program: name }: Commands.Request,
): Effect.Effect<string | undefined, ProcessError | FileError> =>
  Effect.gen(function* () {
    const found = yield* find(driver, name, setIn(env, "PATH"), setIn(env, "PATHEXT"))
    if (found !== undefined) return Path.toNative(found, "windows")
    if (!isBatchFile(name) && (yield* find(driver, name, ".", executables)) === undefined) return undefined
    return yield* Effect.fail(spawnFailed(program, { code: "ENOENT" }))
  })

/** Names have no case, and of two spellings Node passes on only one. So each inherited spelling gets the new value. */
const overInherited = (env: Variables): Variables => {
  const given = new Map(Object.entries(env).map(([name, value]) => [name.toUpperCase(), value]))
  const names = [...Object.keys(env), ...Object.keys(hostVariables())].filter((name) => given.has(name.toUpperCase()))
  return Object.fromEntries(names.map((name) => [name, given.get(name.toUpperCase())]))
}

/** `request` as Node's executor must get it. Relative paths must start where the program will. */
export const onWindows = (
  driver: Driver,
  program: string,
  request: Commands.Request,
): Effect.Effect<Commands.Request, ProcessError | FileError> =>
  Effect.gen(function* () {
    const { args, cwd, env, merged } = request
    const found = yield* programOf(driver, program, request)
    const direct = { ...request, program: found ?? request.program, env: overInherited(env) }
    // Only a shell can give a program one pipe for both its outputs.
    if (found === undefined || !(isBatchFile(found) || merged)) return direct
    const line = commandLine(found, args, cwd)
    if (typeof line === "string") return { ...direct, program: merged ? `${line} 2>&1` : line, args: [], shell: true }
    return isBatchFile(found) ? yield* Effect.fail(cannotStart(program, line.reason, line.why)) : direct
  })
