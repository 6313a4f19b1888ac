/** Searching a file's text. */
import type { Driver } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { withOpened } from "@pathkit/driver/handles/opened"
import * as Effect from "effect/Effect"

const chunkSize = 64 * 1024

/** Half of the longest string that an engine is sure to hold. */
const largestText = 256 * 1024 * 1024

type Search = Effect.Effect<boolean, FileError>

/** Hands the text of a file to `found`, part by part, until that says `true`. A byte that is not UTF-8 is U+FFFD. */
const scan = (driver: Driver, path: string, found: (part: string, bytesSoFar: number) => boolean): Search =>
  withOpened(driver, path, undefined, (handle) =>
    Effect.gen(function* () {
      const decoder = new TextDecoder()
      for (let total = 0; ;) {
        const bytes = yield* driver.read(handle, chunkSize)
        total += bytes.length
        if (found(decoder.decode(bytes, { stream: bytes.length > 0 }), total)) return true
        if (bytes.length === 0) return false
      }
    }),
  )

/** Whether a file holds `text`. It reads no further than the first match, and holds one part at a time. */
export const holdsText = (driver: Driver, path: string, text: string): Search =>
  Effect.suspend(() => {
    let recent = ""
    return scan(driver, path, (part) => (recent = recent.slice(-text.length) + part).includes(text))
  })

/** Whether the whole text of a file passes. `size` is only a hint: the files of /proc say 0, and any file may grow. */
export const wholeTextPasses = (
  driver: Driver,
  path: string,
  size: number,
  passes: (text: string) => boolean,
): Search =>
  Effect.gen(function* () {
    let text = ""
    const overflows = (part: string, bytesSoFar: number): boolean => {
      text += part
      return bytesSoFar > largestText
    }
    if (size <= largestText && !(yield* scan(driver, path, overflows))) return passes(text)
    const detail = "it holds over 256 MiB, too much to condition as one text; search for a string, or add Filter.size"
    return yield* Effect.fail(new FileError({ reason: "TooLarge", operation: "read", path, detail }))
  })
