import type { Files } from "effect-pathkit"

const width = 30

/** How far a mirror has come. A file counts as a byte more than it holds, so that empty ones move the bar too. */
export const bar = ({ bytes, files, totalBytes, totalFiles }: Omit<Files.MirrorProgress, "entry">): string => {
  const share = Math.min(1, (bytes + files) / (totalBytes + totalFiles))
  const filled = "#".repeat(Math.floor(share * width)).padEnd(width, ".")
  return `[${filled}] ${Math.floor(share * 100)}%  ${files} of ${totalFiles} files`
}
