/**
 * A draft is a file that the program made, gave another name, and then replaced or removed, as the first of two atomic
 * writes is. Its contents are gone, so a commit that made it would put an empty file in the place of a real one.
 */
import type { Inode } from "@pathkit/memory/volume/inode"
import type { Slot } from "@pathkit/memory/volume/volume"
import type { OverlayVolume, Step } from "./volume.js"

/** The journal without its drafts. What a draft replaced stays until the draft itself would have left that name. */
export const withoutDrafts = (volume: OverlayVolume): Array<Step> => {
  const made = new Set<Inode>()
  const drafts = new Set<Inode | undefined>()
  for (const { inode, type } of volume.journal) {
    if (type === "create" && inode.type === "File" && inode.nlink === 0) made.add(inode)
    if ((type === "move" || type === "link") && made.has(inode)) drafts.add(inode)
  }

  const covered = new Map<string, Inode | undefined>()
  /** What is really at `slot`, which `occupant` is about to leave. */
  const uncover = (slot: Slot, occupant: Inode | undefined): Inode | undefined => {
    if (!drafts.has(occupant)) return occupant
    const inode = covered.get(volume.idOf(slot))
    covered.delete(volume.idOf(slot))
    return inode
  }
  const removal = (slot: Slot, inode: Inode | undefined): Array<Step> =>
    inode ? [{ type: "remove", inode, slot }] : []

  return volume.journal.flatMap((step): Array<Step> => {
    const { inode, slot } = step
    if (step.type === "remove") return removal(slot, uncover(slot, inode))
    if (step.type !== "move") return drafts.has(inode) ? [] : [step]
    const replaced = uncover(slot, step.replaced)
    // A rename onto another name of the same file would do nothing.
    if (!drafts.has(inode))
      return replaced === inode && step.replaced !== inode ? removal(step.from, inode) : [{ ...step, replaced }]
    const left = uncover(step.from, inode)
    covered.set(volume.idOf(slot), replaced)
    return removal(step.from, left)
  })
}
