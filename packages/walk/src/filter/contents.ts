/** Searching a file's text. */
import type { Driver } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { withOpened } from "@pathkit/driver/handles/opened"
import * as Effect from "effect/Effect"
import type { Entry } from "../entry.js"
import { decodeWhole, makeDecoder } from "./lenientText.js"
import { type Probe, troubled } from "./probe.js"
import type { Search } from "./search.js"
import { asEffect, Question, toVerdict, type Verdict } from "./verdict.js"

/** Half of the longest string that an engine is sure to hold. */
const largestText = 256 * 1024 * 1024

const chunkSize = (known: "large" | undefined): number => (known === "large" ? 512 : 64) * 1024

/** Hands a file to `found`, part by part, until that says `true`. */
const scan = (
  driver: Driver,
  path: string,
  length: number,
  found: (part: Uint8Array, bytesSoFar: number) => boolean,
): Effect.Effect<boolean, FileError> =>
  withOpened(driver, path, undefined, (handle) =>
    Effect.gen(function* () {
      for (let total = 0; ;) {
        const bytes = yield* driver.read(handle, length)
        total += bytes.length
        if (found(bytes, total)) return true
        if (bytes.length === 0) return false
      }
    }),
  )

/** Whether a file holds a string. Of a large one it reads no further than the first match, and holds one part at a time. */
export const holdsText = (entry: Entry, probe: Probe, { inParts, inWhole }: Search): Verdict =>
  Question.of("bytes", entry, probe, (bytes) =>
    typeof bytes === "object" ? inWhole(bytes) : troubled(scan(probe.driver, entry.path, chunkSize(bytes), inParts())),
  )

/** `size` is only a hint: the files of /proc say 0, and any file may grow. */
const wholeText = (driver: Driver, path: string, size: number, length: number): Effect.Effect<string, FileError> =>
  Effect.gen(function* () {
    let text = ""
    const decode = makeDecoder()
    const overflows = (part: Uint8Array, bytesSoFar: number): boolean => {
      text += decode(part)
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
