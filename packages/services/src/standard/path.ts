/** The standard `Path`, under a driver's rules and in its working directory. */
import type * as StandardPath from "@effect/platform/Path"
import type { Driver } from "@pathkit/driver/Driver"
import { workingDirectory } from "@pathkit/driver/paths/locate"
import * as Platform from "@pathkit/seam/Platform"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { readFileUrl, writeFileUrl } from "./fileUrl.js"
import { textFunctions } from "./text.js"

const attempt = <A>(method: string, input: unknown, convert: () => A): Effect.Effect<A, Platform.BadArgument> =>
  Effect.try({
    try: convert,
    catch: (cause) =>
      new Platform.BadArgument({
        module: "Path",
        method,
        description: `cannot convert ${JSON.stringify(input)}: ${(cause as Error).message}`,
        cause,
      }),
  })

export const makeStandardPath = (driver: Driver): Effect.Effect<StandardPath.Path> =>
  Effect.map(
    Effect.catchAll(driver.cwd, () => Effect.succeed(driver.rules === "windows" ? "C:/" : "/")),
    (first) => {
      // `resolve` returns no effect. A driver that cannot say at once where it is stays where it was at first.
      const cwd = (): string => {
        const now = Effect.runSyncExit(Effect.provide(workingDirectory(driver), Platform.currentContext()))
        return Exit.isSuccess(now) ? now.value : first
      }
      const functions = textFunctions(driver.rules, cwd)
      return Platform.makePath({
        ...functions,
        fromFileUrl: (url) => attempt("fromFileUrl", url, () => readFileUrl(url, driver.rules === "windows")),
        toFileUrl: (text) => attempt("toFileUrl", text, () => writeFileUrl(text, functions)),
      })
    },
  )
