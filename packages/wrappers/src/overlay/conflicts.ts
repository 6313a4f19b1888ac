/** Keeps a commit from destroying what something else has written since the overlay looked. */
import type { Stat } from "@pathkit/driver/Driver"
import { ifPresent } from "@pathkit/driver/errors/recover"
import { refuse } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import type { Inode } from "@pathkit/memory/volume/inode"
import type { Slot } from "@pathkit/memory/volume/volume"
import * as Effect from "effect/Effect"
import type { OverlayVolume, Step } from "./volume.js"

/** What a step takes to be at a name below, where no earlier step has been: a file as it was last seen, or nothing. */
export interface Assumption {
  readonly slot: Slot
  readonly inode: Inode | undefined
}

const assumedBy = ({ below, patches }: OverlayVolume, step: Step): Array<Assumption> => {
  const { inode, slot } = step
  switch (step.type) {
    case "create":
      return [{ slot, inode: undefined }]
    case "remove":
      return [{ slot, inode }]
    case "link":
    case "move":
      return [
        { slot: step.from, inode },
        { slot, inode: step.type === "move" ? step.replaced : undefined },
      ]
    default: {
      const isIdle = step.type === "contents" && !(inode.type === "File" && patches.has(inode))
      return isIdle
        ? []
        : below
            .homesOf(inode)
            .slice(-1)
            .map((slot) => ({ slot, inode }))
    }
  }
}

/** The assumptions of each step that is still to be made. */
export const assumptionsOf = (volume: OverlayVolume): Array<Array<Assumption>> => {
  const seen = new Set<string>()
  const isFirst = ({ slot }: Assumption): boolean => seen.size < seen.add(volume.idOf(slot)).size
  return volume.journal.map((step) =>
    assumedBy(volume, step).filter((assumption) => isFirst(assumption) && assumption.inode?.type !== "Directory"),
  )
}

const fingerprint = (stat: Stat | undefined): string | undefined =>
  stat && `${stat.identity} ${stat.size} ${stat.mtime.getTime()} ${stat.version}`

export const verify = ({ below }: OverlayVolume, { inode, slot }: Assumption): Effect.Effect<void, FileError> => {
  const path = below.pathAt(slot)
  if (path === undefined) return Effect.void
  return Effect.flatMap(ifPresent(below.driver.lstat(path)), (stat) => {
    if (fingerprint(stat) === fingerprint(inode && below.stats.get(inode))) return Effect.void
    const detail = "something else has changed it since the overlay did; use Overlay.discard, and run the program again"
    return refuse({ operation: "commit", path }, "Busy", detail)
  })
}
