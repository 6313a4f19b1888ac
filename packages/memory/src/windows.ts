/** What Windows refuses of a file that is in use. */
import { makeSharing } from "@pathkit/driver/concurrency/sharing"
import type { Primitives } from "@pathkit/driver/Driver"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import { type Inode, isWithin, pathOf } from "./volume/inode.js"
import { Refusal } from "./volume/refusal.js"
import type { Volume } from "./volume/volume.js"

const requireUnused = (volume: Volume, inode: Inode, how: "move" | "replace" | "remove"): void => {
  if (inode.type === "File" && how === "replace") {
    if (inode.handles > 0)
      throw new Refusal("EPERM", { detail: "Windows replaces no file that is open; close it first" })
    if (!(inode.mode & 0o200)) throw new Refusal("EPERM", { detail: "Windows replaces no file that is read-only" })
  }
  if (inode.type !== "Directory") return
  if (volume.keyOf(volume.cwd).startsWith(volume.keyOf(`${pathOf(inode)}/`))) {
    throw new Refusal("EBUSY", { detail: "Windows holds the working directory open" })
  }
  for (const { inode: open } of volume.handles.values()) {
    if (open !== inode && open.nlink > 0 && open.parent && isWithin(open.parent, inode)) {
      throw new Refusal("EPERM", {
        detail: `Windows moves no directory that holds an open file; close ${pathOf(open)}`,
      })
    }
  }
}

/** Memory has no time to wait in, so other fibers get turns in which to finish a read. */
const pause = (milliseconds: number): Effect.Effect<void> =>
  Effect.forEach(
    Array.from({ length: milliseconds / 10 }),
    () => Effect.flatMap(Effect.fork(Effect.void), Fiber.join),
    { discard: true },
  )

/** Makes `volume` refuse as Windows does, and gives the calls that then wait for each other as those of `NodeFs` do. */
export const likeWindows = (volume: Volume, calls: Primitives): Primitives => {
  const { opening, replacing } = makeSharing(pause)
  volume.requireUnused = (inode, how) => requireUnused(volume, inode, how)
  return {
    ...calls,
    open: (path, options) => opening(path, calls.open(path, options)),
    rename: (from, to) => replacing(to, calls.rename(from, to)),
  }
}
