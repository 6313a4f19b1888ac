/** Walks of directories with mode 000, in the working directory. On disk they run as a user who is not root. */
import { Files, Walker } from "@pathkit/entries/index"
import * as Fixture from "@pathkit/memory/Fixture"
import * as NodeFs from "@pathkit/node/NodeFs"
import { Effect } from "effect"
import { errorLog, under, untilFailure } from "./observe.js"

export const lockedWalks = Effect.gen(function* () {
  const locked = Fixture.directory({ f: "" }, { mode: 0o000 })
  yield* Fixture.write(".", {
    plain: { "a/f": "", locked, z: "" },
    ignored: { ".gitignore": "data", data: locked, "a.js": "" },
  })
  const here = `${yield* Files.realPath(".")}`.replace(/\/?$/, "/")
  const { error, seen } = yield* untilFailure(here, Walker.files("plain"))
  const { errors, onError } = errorLog()
  return {
    failed: { seen, reason: error.reason, path: "path" in error && error.path.slice(here.length) },
    handled: yield* under(here, Walker.walk("plain", { onError })),
    errors: errors.length,
    ignored: yield* under(here, Walker.files("ignored", { gitignore: true })),
  }
})

export const onDisk = () => Effect.provide(lockedWalks, NodeFs.layer)
