/** The variables that a child gets. */

export type Variables = Readonly<Record<string, string | undefined>>

/** This process's own, which an executor adds by itself. A browser has none. */
export const hostVariables = (): Variables => (globalThis as { process?: { env?: Variables } }).process?.env ?? {}

/** What `env` gives the upper-case `name` on Windows: the last of its spellings, and empty if that leaves it out. */
export const setIn = (env: Variables, name: string): string | undefined =>
  Object.entries(env).reduce<string | undefined>(
    (found, [key, value]) => (key.toUpperCase() === name ? (value ?? "") : found),
    undefined,
  )

/** `env` for a child that is to inherit nothing, even from an executor that ignores that wish, as 0.61.0 of Node's does. */
export const withoutInherited = (env: Variables, isWindows: boolean): Variables => {
  const others = Object.keys(hostVariables()).filter(
    (name) => !isWindows || setIn(env, name.toUpperCase()) === undefined,
  )
  return { ...Object.fromEntries(others.map((name) => [name, undefined])), ...env }
}
