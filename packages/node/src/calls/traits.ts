/** What the driver says about the machine and the process. */
import type { Driver, Traits } from "@pathkit/driver/Driver"
import { asDir } from "@pathkit/driver/paths/locate"
import * as Path from "@pathkit/path/Path"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Host } from "../host.js"
import { toFileError } from "./call.js"
import { user } from "./user.js"

export const traits = (host: Host, realPath: Driver["realPath"]): Traits => {
  const rules = host.platform === "win32" ? "windows" : host.platform === "darwin" ? "darwin" : "posix"

  /** The runtime's text for a directory is asked of the disk if it is relative, holds `..`, or has lost a byte. */
  const directory = (ask: () => string, fallback?: string): Traits["cwd"] =>
    Effect.flatMap(
      Effect.try({ try: ask, catch: (cause) => toFileError(cause, { operation: "realPath", path: "." }) }),
      (text) => {
        const typed = Either.getOrUndefined(Path.validate("AbsDir", text, rules))
        return typed === undefined || text.includes("\ufffd")
          ? Effect.map(realPath(fallback ?? text), asDir)
          : Effect.succeed(typed)
      },
    )

  return {
    rules,
    cwd: directory(host.cwd, "."),
    temporary: directory(host.tmpdir),
    user,
    lacks: rules === "windows" ? ["Modes", "Owners", "RawNames"] : rules === "darwin" ? ["RawNames"] : [],
  }
}
