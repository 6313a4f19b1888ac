import type { Result } from "./race.js"

const [left, width, row, top] = [470, 380, 22, 44]

/** A bar for each ratio. */
export const chart = (results: ReadonlyArray<Result>): string => {
  const longest = Math.max(1, ...results.map(({ ourTime, peerTime }) => ourTime / peerTime))
  const x = (ratio: number): string => (left + (ratio / longest) * width).toFixed(1)
  const bottom = top + results.length * row
  const rows = results.map(({ ourTime, peer, peerTime, work }, index) => {
    const ratio = ourTime / peerTime
    const y = top + index * row
    return [
      `<text x="${left - 8}" y="${y + 13}" text-anchor="end">${work} / ${peer}</text>`,
      `<path d="M${left} ${y + 9}H${x(ratio)}" stroke="${ratio <= 1 ? "#2a7ab0" : "#d9731a"}" stroke-width="16"/>`,
      `<text x="${left + width + 6}" y="${y + 13}">${ratio.toFixed(2)}</text>`,
    ].join("")
  })
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 900 ${bottom + 10}" font-family="sans-serif" font-size="13">`,
    `<rect width="100%" height="100%" fill="#fff"/>`,
    `<text x="450" y="22" text-anchor="middle" font-weight="bold">Our time over the peer's. Shorter is faster; past the dashed line, the peer is faster.</text>`,
    `<path d="M${x(1)} ${top - 6}V${bottom}" stroke="#888" stroke-dasharray="3"/>`,
    ...rows,
    "</svg>\n",
  ].join("\n")
}
