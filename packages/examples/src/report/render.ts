import { Path } from "effect-pathkit"
import type { Survey, Totals } from "./survey.js"

const mostRows = 20

export const number = (value: number): string => value.toLocaleString("en-US")

/** The first column is set to the left, and the others to the right. */
const table = (rows: ReadonlyArray<ReadonlyArray<string>>): ReadonlyArray<string> => {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)))
  return rows.map((row) =>
    row.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join("   "),
  )
}

const row = (name: string, { bytes, files, lines }: Totals): ReadonlyArray<string> => [
  name,
  ...[files, lines, bytes].map(number),
]

export const render = (title: string, { byExtension, largest, total }: Survey): string => {
  if (total.files === 0) return `${title}\n\nNo files.`
  const ranked = [...byExtension].sort(([, a], [, b]) => b.bytes - a.bytes)
  const rest = ranked.slice(mostRows).map(([, totals]) => totals)
  const sum = (key: keyof Totals): number => rest.reduce((soFar, totals) => soFar + totals[key], 0)
  return [
    title,
    "",
    ...table([
      ["Extension", "Files", "Lines", "Bytes"],
      ...ranked
        .slice(0, mostRows)
        .map(([extension, totals]) => row(extension.replace(/\p{C}/gu, "?") || "(none)", totals)),
      ...(rest.length > 0
        ? [row(`(${rest.length} more)`, { files: sum("files"), lines: sum("lines"), bytes: sum("bytes") })]
        : []),
      row("Total", total),
    ]),
    "",
    ...table([
      ["Largest files", "Bytes"],
      ...largest.map(({ bytes, file }) => [Path.display(file).text, number(bytes)]),
    ]),
  ].join("\n")
}
