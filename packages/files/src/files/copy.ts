/** Copying files and trees. */
import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { parentOf } from "@pathkit/driver/paths/locate"
import { makeDirectories } from "@pathkit/driver/paths/makeDirectories"
import * as Effect from "effect/Effect"
import { type OnProgress, type Progress, progress } from "./copy/progress.js"
import { selecting, type Selection } from "./copy/selection.js"
import { copyTree } from "./copy/tree.js"
import { checkSpelling, inspect, type TransferOptions, type Written } from "./transfer.js"

export type { Progress }

/** What `copy` takes along, and whom it tells. */
export interface CopyOptions<E = never, R = never> extends TransferOptions, Selection<E, R> {
  /** Give each copy the access and modification times of its source. Default: `false`. */
  readonly preserveTimes?: boolean | undefined
  /** Called after each file or link. If it gives an effect, that is run, and its failure ends the copy. */
  readonly onProgress?: OnProgress<Progress, E, R> | undefined
}

export const copy = <E = never, R = never>(
  driver: Driver,
  from: string,
  to: string,
  options: CopyOptions<E, R>,
  written: Written,
): Effect.Effect<void, E | FileError, R> =>
  Effect.gen(function* () {
    const { onProgress, overwrite, parents, preserveTimes } = options
    const transfer = { operation: "copy", path: from, destination: to } as const
    const source = yield* inspect(driver, transfer, overwrite)
    yield* checkSpelling(driver, transfer, source, written)
    const select = source.type === "Directory" ? yield* selecting(driver, from, options) : undefined
    if (parents) yield* makeDirectories(driver, parentOf(to))
    const onCopied = progress(onProgress, {})
    yield* copyTree(driver, transfer, source, { onCopied, overwrite, select, times: preserveTimes })
  })
