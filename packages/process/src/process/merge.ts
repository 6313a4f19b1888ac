/**
 * stdout and stderr in one pipe, which alone keeps their order. Effect's executors cannot give a child one pipe twice, so
 * `sh` joins the two and then becomes the program. Its scripts are fixed: the program and its arguments are only data.
 */
import * as Commands from "@pathkit/seam/Commands"
import * as Effect from "effect/Effect"
import { hostVariables } from "./environment.js"

const canRun = `case $1 in */*) [ -f "$1" ] && [ -x "$1" ] ;; *) command -v "$1" ;; esac`

/** A variable whose name `sh` cannot spell, or that it sets itself. */
const isLost = (name: string): boolean => !/^[a-z_]\w*$/i.test(name) || /^(?:IFS|OPTIND|PPID)$/.test(name)

const inShell = (request: Commands.Request, script: string, args: ReadonlyArray<string>): Commands.Request => ({
  ...request,
  program: "/bin/sh",
  args: ["-c", script, "sh", request.program, ...args],
})

/**
 * `request` by way of `sh`. It stays as it is where `sh` would lose a variable, or cannot run the program:
 * the system's own reason is wanted then, and not a line in the output file.
 */
export const merging = (request: Commands.Request): Effect.Effect<Commands.Request, never, Commands.Executor> =>
  Effect.gen(function* () {
    const { args, env, inheritEnv, program } = request
    const passed = Object.entries({ ...(inheritEnv ? hostVariables() : {}), ...env })
    const names = passed.flatMap(([name, value]) => (value === undefined ? [] : [name]))
    if (program.startsWith("-") || names.some(isLost)) return request
    const trial = Effect.scoped(Effect.flatMap(Commands.start(inShell(request, canRun, [])), (child) => child.exit))
    if ((yield* Effect.catchAllCause(trial, () => Effect.void)) !== 0) return request
    return inShell(request, `${names.includes("PWD") ? "" : "unset PWD; "}exec "$@" 2>&1`, args)
  })
