import * as Duration from "effect/Duration"

/** Whether an option is a duration of zero or more. Effect throws for bad text, and may take a bad number for zero. */
export const isDuration = (value: unknown): boolean => {
  if (typeof value === "number") return value >= 0
  try {
    return Duration.toMillis(Duration.decode(value as Duration.DurationInput)) >= 0
  } catch {
    return false
  }
}
