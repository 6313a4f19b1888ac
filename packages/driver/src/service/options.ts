/** Checks options at run time, for callers that the compiler has not seen. Every service does so through here. */
import * as Duration from "effect/Duration"

/** What one option may be. */
export interface Rule {
  readonly accepts: (value: unknown) => boolean
  /** Completes "it must be …". */
  readonly expected: string
  readonly required?: boolean
}

export type Rules = Readonly<Record<string, Rule>>

export const rule = (accepts: Rule["accepts"], expected: string): Rule => ({ accepts, expected })

export const whole = (least: number, most?: number): Rule =>
  rule(
    (value) => Number.isSafeInteger(value) && (value as number) >= least && (value as number) <= (most ?? Infinity),
    most === undefined ? `a whole number, ${least} or more` : `a whole number from ${least} to ${most}`,
  )

export const orInfinity = ({ accepts, expected }: Rule): Rule =>
  rule((value) => value === Infinity || accepts(value), expected)

export const oneOf = (...values: ReadonlyArray<string>): Rule =>
  rule(
    (value) => values.includes(value as string),
    values
      .map(show)
      .join(", ")
      .replace(/, (?=[^,]*$)/, " or "),
  )

export const flag: Rule = rule((value) => typeof value === "boolean", "true or false")

export const callback: Rule = rule((value) => typeof value === "function", "a function")

// Effect throws for bad text, and may take a bad number for zero.
export const duration: Rule = rule((value) => {
  if (typeof value === "number") return value >= 0
  try {
    return Duration.toMillis(Duration.decode(value as Duration.DurationInput)) >= 0
  } catch {
    return false
  }
}, 'a duration, such as "5 seconds"')

/** A value as a message shows it. */
export const show = (value: unknown): string => {
  if (typeof value === "string") return JSON.stringify(value)
  if (Array.isArray(value)) return `[${value.map((item) => (Array.isArray(item) ? "…" : show(item))).join(", ")}]`
  if (typeof value === "function") return "a function"
  return typeof value === "object" && value !== null && !(value instanceof Date) ? "an object" : String(value)
}

const misfit = (name: string, value: unknown, { expected }: Rule): string =>
  `${name} is ${show(value)}, but must be ${expected}`

/** What is wrong with the values of `options`, if anything. One that is `undefined` or has no rule passes. */
export const valuesProblem = (options: object | undefined, rules: Rules): string | undefined => {
  for (const name in options) {
    const value: unknown = Reflect.get(options, name)
    if (value === undefined || !Object.hasOwn(rules, name) || rules[name].accepts(value)) continue
    return misfit(name, value, rules[name])
  }
  return undefined
}

/** `valuesProblem`, for a call that also refuses options that it does not know, and may require some. */
export const optionsProblem = (options: unknown, rules: Rules): string | undefined => {
  if (typeof options !== "object" || options === null) return `it is ${show(options)}, but must be an object`
  const unknown = Object.keys(options).find((name) => !Object.hasOwn(rules, name))
  if (unknown !== undefined) return `${show(unknown)} is no option; there are ${Object.keys(rules).join(", ")}`
  const missing = Object.keys(rules).find((name) => rules[name].required && Reflect.get(options, name) === undefined)
  return missing ? misfit(missing, undefined, rules[missing]) : valuesProblem(options, rules)
}
