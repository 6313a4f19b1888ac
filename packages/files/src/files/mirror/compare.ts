/** Whether a copy still matches its source. */
import type { Feature, Stat } from "@pathkit/driver/Driver"
import { setIdBits } from "../attributes.js"
import { tickOf } from "../unchanged.js"
import type { End, Run } from "./ends.js"

/** A tree may span mounts, and a file with a version lies in a store. */
export const keeps = ({ lacks }: End, stat: Stat, feature: Feature): boolean =>
  stat.version === undefined && !lacks.includes(feature)

/** What sizes and times say about the contents of two files or links. */
export const byMetadata = (to: End, source: Stat, copy: Stat): "Same" | "Different" | "TooClose" => {
  if (source.type !== copy.type) return "Different"
  // A link's target is as cheap to read as its time, which not every system can set.
  if (source.type === "SymbolicLink") return "TooClose"
  if (source.size !== copy.size) return "Different"
  const [edited, stamped] = [source.mtime.getTime(), copy.mtime.getTime()]
  const tick = Math.max(tickOf(source.mtime), tickOf(copy.mtime))
  // The copy's time is that of its upload, by another clock. A later edit may be a mere touch, or the clocks may differ.
  if (!keeps(to, copy, "Times")) return edited + tick < stamped ? "Same" : "TooClose"
  if (edited !== stamped) return Math.abs(edited - stamped) < tick ? "TooClose" : "Different"
  // An edit in the tick in which the copy was made would have left the source's time as it was.
  return edited + tick < copy.ctime.getTime() ? "Same" : "TooClose"
}

/** Whether the mode or the owner differs, where both ends have one. A copy may have had to drop its set-id bits. */
export const attributesDiffer = <E, R>({ from, isRoot, to }: Run<E, R>, source: Stat, copy: Stat): boolean => {
  const both = (feature: Feature): boolean => keeps(from, source, feature) && keeps(to, copy, feature)
  const isOthers = source.uid !== copy.uid || source.gid !== copy.gid
  if (isOthers && isRoot && both("Owners")) return true
  const ignored = isOthers ? setIdBits & source.mode : 0
  return (source.mode | ignored) !== (copy.mode | ignored) && source.type !== "SymbolicLink" && both("Modes")
}
