/** Pieces of the kit's longer messages. */
import * as Cause from "effect/Cause"

const describeValue = (value: unknown): string => {
  if (value instanceof Error && value.message !== "") return value.message
  if (typeof value !== "object" || value === null) return String(value)
  try {
    return JSON.stringify(value)
  } catch {
    return "an error that cannot be printed"
  }
}

/** What went wrong, without a stack. */
export const describeFailure = (cause: Cause.Cause<unknown>): string =>
  Cause.isInterruptedOnly(cause) ? "it was interrupted" : describeValue(Cause.squash(cause))

export const indent = (lines: ReadonlyArray<string>): Array<string> => lines.map((line) => `  ${line}`)
