import type { WatchEvent, WatchOptions } from "@pathkit/driver/Driver"
import { restate } from "@pathkit/driver/errors/refusal"
import { FileError } from "@pathkit/driver/FileError"
import * as Stream from "effect/Stream"
import { respellEvent } from "../redirect/redirect.js"
import type { MountedTarget, Table } from "./table.js"

/** A watch on `path`, which leads to `target`. A recursive one takes in the mounts under it, and each must be able to watch. */
export const watchMounts = (
  table: Table,
  target: MountedTarget,
  path: string,
  options: WatchOptions | undefined,
): Stream.Stream<WatchEvent, FileError> => {
  const under = options?.recursive ? table.mountsUnder(target.real).map(({ point }) => table.targetOf(point)) : []
  let starting = 1 + under.length
  const onReady = (): void => void (--starting === 0 && options?.onReady?.())

  const watch = ({ mounted, path: inner, real }: MountedTarget): Stream.Stream<WatchEvent, FileError> =>
    mounted.driver.watch(inner, { ...options, onReady }).pipe(
      Stream.map((event) => respellEvent(event, inner, real)),
      // What happens to names that a mount hides is no news.
      Stream.filter(
        ({ path, type }) => table.targetOf(path).mounted === mounted && (type === "Update" || !table.isFixed(path)),
      ),
      Stream.map((event) => respellEvent(event, target.real, path)),
      Stream.mapError((error) => {
        const subject = { operation: "watch", path }
        if (error.reason !== "NotFound" || !table.isAbovePoint(real)) return restate(error, subject)
        const detail = `${JSON.stringify(real)} is there only to lead to a mount point; Walker.watch can poll it`
        return FileError.fromCode("ENOTSUP", { ...subject, detail })
      }),
    )
  return under.length === 0
    ? watch(target)
    : Stream.mergeAll([target, ...under].map(watch), { concurrency: "unbounded" })
}
