import * as Data from "effect/Data"
import { oneLine, quote } from "./path/quote.js"
import { type Reason, reasons } from "./path/reasons.js"

export type { Reason }

/** What a `PathError` is made from. */
export interface Fields {
  readonly reason: Reason
  /** The text that was refused, whole and as it was given. */
  readonly input: string
  /** Every segment at fault, in order. None where the fault lies with the text as a whole. */
  readonly segments?: ReadonlyArray<string> | undefined
  /** What the text should have been, such as `"an absolute file"`. */
  readonly expected?: string | undefined
  /** The cause and the way out, where more is known than `reason` tells. */
  readonly detail?: string | undefined
}

const subjects: Readonly<Partial<Record<Reason, string>>> = {
  InvalidExtension: "an extension",
  InvalidUrl: "a file URL",
  InvalidPattern: "a valid pattern",
  NotPortable: "portable",
}

const describe = ({ detail, expected, input, reason }: Fields): string =>
  oneLine(`${quote(input)} is not ${expected ?? subjects[reason] ?? "a path"}: ${detail ?? reasons[reason]}`)

/**
 * Text that is not the path, name, extension, URL or pattern that it should be. Branch on `reason`; show `message`,
 * which is one short line whatever the input holds.
 *
 * @example
 * new PathError({ reason: "InvalidPattern", input: "[a", detail: 'its "[" is never closed.' }).message
 */
export class PathError extends Data.TaggedError("PathError")<Fields & { readonly segments: ReadonlyArray<string> }> {
  constructor(fields: Fields) {
    super({ ...fields, segments: fields.segments ?? [] })
    Object.defineProperty(this, "message", { value: describe(fields), writable: true, configurable: true })
  }
}
