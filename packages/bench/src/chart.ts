import type { Result } from "./race.js"

const [left, width, row, top] = [430, 420, 24, 44]

/** A bar for each ratio, with a tick at its target. */
export const chart = (results: ReadonlyArray<Result>): string => {
  const longest = Math.max(...results.flatMap(({ ourTime, peerTime, target }) => [ourTime / peerTime, target]))
  const x = (ratio: number): string => (left + (ratio / longest) * width).toFixed(1)
  const bottom = top + results.length * row
  const rows = results.map(({ ourTime, peer, peerTime, target, work }, index) => {
    const ratio = ourTime / peerTime
    const y = top + index * row
    return [
      `<text x="${left - 8}" y="${y + 13}" text-anchor="end">${work} / ${peer}</text>`,
      `<path d="M${left} ${y + 9}H${x(ratio)}" stroke="${ratio <= target ? "#2a7ab0" : "#d9731a"}" stroke-width="16"/>`,
      `<path d="M${x(target)} ${y - 1}v20" stroke="#000" stroke-width="2"/>`,
      `<text x="${left + width + 6}" y="${y + 13}">${ratio.toFixed(2)}</text>`,
    ].join("")
  })
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 900 ${bottom + 10}" font-family="sans-serif" font-size="13">`,
    `<rect width="100%" height="100%" fill="#fff"/>`,
    `<text x="450" y="22" text-anchor="middle" font-weight="bold">Our time over the peer's. Shorter is faster; the tick is the target; the dashed line is level with the peer.</text>`,
    `<path d="M${x(1)} ${top - 6}V${bottom}" stroke="#888" stroke-dasharray="3"/>`,
    ...rows,
    "</svg>\n",
  ].join("\n")
}
