/** What `JSON.parse` gives, and what `JSON.stringify` may take. */

export type Container = Readonly<Record<string, unknown>>

export const isContainer = (value: unknown): value is Container => typeof value === "object" && value !== null

/** An own property: `__proto__` and `constructor` are keys like any other. */
export const at = (value: unknown, key: string): unknown =>
  isContainer(value) && Object.hasOwn(value, key) ? value[key] : undefined

/** Whether two JSON values are equal; with `ordered`, in the order of their keys too. */
export const equal = (one: unknown, other: unknown, ordered: boolean = false): boolean => {
  if (!isContainer(one) || !isContainer(other)) return one === other
  const [keys, otherKeys] = [Object.keys(one), Object.keys(other)]
  if (keys.length !== otherKeys.length || Array.isArray(one) !== Array.isArray(other)) return false
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index]
    if ((ordered && key !== otherKeys[index]) || !equal(one[key], at(other, key), ordered)) return false
  }
  return true
}

/** A replacer that throws for what `JSON.stringify` would write as something else, without a word. */
export const faithful = (key: string, value: unknown): unknown => {
  const lost =
    typeof value === "number" && !Number.isFinite(value)
      ? `${value}, which would be written as null`
      : value instanceof Map || value instanceof Set
        ? `a ${value.constructor.name}, which would be written as {}; use a schema that encodes it as an array`
        : value instanceof Promise
          ? "a promise, which would be written as {}; await it first"
          : undefined
  if (lost === undefined) return value
  throw new TypeError(`${key === "" ? "it" : JSON.stringify(key)} is ${lost}`)
}

/** A value of a program's, and the JSON value that its schema makes of it. */
export interface Version {
  readonly value: unknown
  readonly json: unknown
}

/** The version of each property or item. Where the schema has changed the shape, only its JSON is known. */
export const partsOf = ({ json, value }: Version): Map<string, Version> => {
  const items =
    Array.isArray(json) && isContainer(value) && Symbol.iterator in value ? Array.from(value as Iterable<unknown>) : []
  const parallel = !Array.isArray(json) ? value : items.length === json.length ? items : undefined
  const entries = isContainer(json) ? Object.entries(json) : []
  return new Map(entries.map(([key, part]) => [key, { json: part, value: at(parallel, key) }]))
}
