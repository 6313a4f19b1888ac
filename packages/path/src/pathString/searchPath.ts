/** Lists of directories in the form of `PATH`. */
import type { Rules } from "../path/types.js"

export const searchPathSeparator = (rules: Rules): string => (rules === "windows" ? ";" : ":")

export const splitSearchPath = (text: string, rules: Rules): Array<string> => {
  if (rules !== "windows") return text === "" ? [] : text.split(":").map((entry) => entry || ".")
  const entries = [""]
  // Every second part lies between quotes, where ";" is text.
  text.split('"').forEach((part, index) => {
    const pieces = index % 2 === 0 ? part.split(";") : [part]
    entries[entries.length - 1] += pieces[0]
    for (const piece of pieces.slice(1)) entries.push(piece)
  })
  return entries.filter((entry) => entry !== "")
}

export const joinSearchPath = (entries: Iterable<string>, rules: Rules): string =>
  Array.from(entries, (entry) => (rules === "windows" && entry.includes(";") ? `"${entry}"` : entry)).join(
    searchPathSeparator(rules),
  )
