/** Checks options at run time, for callers that the compiler has not seen. */

export interface Field {
  readonly accepts: (value: unknown) => boolean
  /** Completes "it must be …". */
  readonly expected: string
  readonly required?: boolean
}

export const count = (least: number): Field => ({
  accepts: (value) => Number.isSafeInteger(value) && (value as number) >= least,
  expected: `a whole number, ${least} or more`,
})

export const quote = (value: unknown): string => {
  if (typeof value === "string") return JSON.stringify(value)
  if (Array.isArray(value)) return `[${value.map((item) => (Array.isArray(item) ? "…" : quote(item))).join(", ")}]`
  if (typeof value === "function") return "a function"
  return typeof value === "object" && value !== null ? "an object" : String(value)
}

/** What is wrong with `options`, if anything. A key whose value is `undefined` counts as left out. */
export const optionsProblem = (options: unknown, fields: Readonly<Record<string, Field>>): string | undefined => {
  if (typeof options !== "object" || options === null) return `it is ${quote(options)}, but must be an object`
  const unknown = Object.keys(options).find((key) => !Object.hasOwn(fields, key))
  if (unknown !== undefined) return `${quote(unknown)} is no option; there are ${Object.keys(fields).join(", ")}`
  for (const [key, { accepts, expected, required }] of Object.entries(fields)) {
    const value: unknown = Reflect.get(options, key)
    if (value === undefined ? required : !accepts(value)) return `${key} is ${quote(value)}, but must be ${expected}`
  }
  return undefined
}
