/** Searching a file's text. */
import type { Driver } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { withOpened } from "@pathkit/driver/handles/opened"
import * as Effect from "effect/Effect"
import type { Entry } from "../entry.js"
import { decodeWhole, makeDecoder } from "./lenientText.js"
import { type Probe, troubled } from "./probe.js"
import { asEffect, Question, toVerdict, type Verdict } from "./verdict.js"

/** Half of the longest string that an engine is sure to hold. */
const largestText = 256 * 1024 * 1024

const chunkSize = (known: "large" | undefined): number => (known === "large" ? 512 : 64) * 1024

/** Hands the text of a file to `found`, part by part, until that says `true`. */
const scan = (
  driver: Driver,
  path: string,
  length: number,
  found: (part: string, bytesSoFar: number) => boolean,
): Effect.Effect<boolean, FileError> =>
  withOpened(driver, path, undefined, (handle) =>
    Effect.gen(function* () {
      const decode = makeDecoder()
      for (let total = 0; ;) {
        const bytes = yield* driver.read(handle, length)
        total += bytes.length
        if (found(decode(bytes), total)) return true
        if (bytes.length === 0) return false
      }
    }),
  )

/** Whether a file holds `text`. Of a large one it reads no further than the first match, and holds one part at a time. */
export const holdsText = (entry: Entry, probe: Probe, text: string): Verdict =>
  Question.of("bytes", entry, probe, (bytes) => {
    if (typeof bytes === "object") return decodeWhole(bytes).includes(text)
    let recent = ""
    const found = (part: string): boolean => {
      // Joining the whole of `part` to what came before would copy it.
      if (part.includes(text) || (recent + part.slice(0, text.length)).includes(text)) return true
      recent = (recent + part.slice(-text.length)).slice(-text.length)
      return false
    }
    return troubled(scan(probe.driver, entry.path, chunkSize(bytes), found))
  })

/** `size` is only a hint: the files of /proc say 0, and any file may grow. */
const wholeText = (driver: Driver, path: string, size: number, length: number): Effect.Effect<string, FileError> =>
  Effect.gen(function* () {
    let text = ""
    const overflows = (part: string, bytesSoFar: number): boolean => {
      text += part
      return bytesSoFar > largestText
    }
    if (size <= largestText && !(yield* scan(driver, path, length, overflows))) return text
    const detail = "it holds over 256 MiB, too much to test as one text; search for a string, or add Filter.size"
    return yield* Effect.fail(new FileError({ reason: "TooLarge", operation: "read", path, detail }))
  })

/** Whether the whole text of a file passes. */
export const wholeTextPasses = (entry: Entry, probe: Probe, passes: (text: string) => unknown): Verdict =>
  Question.of("bytes", entry, probe, (bytes) =>
    typeof bytes === "object"
      ? toVerdict(passes(decodeWhole(bytes)))
      : Question.of("stat", entry, probe, ({ size }) =>
          Effect.flatMap(troubled(wholeText(probe.driver, entry.path, size, chunkSize(bytes))), (text) =>
            asEffect(toVerdict(passes(text))),
          ),
        ),
  )
