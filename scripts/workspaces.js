/** The workspaces that are published. Each imports only the seam and those before it. Plain JavaScript, for ESLint. */
export const workspaces = [
  "path",
  "match",
  "text",
  "driver",
  "walk",
  "files",
  "process",
  "services",
  "node",
  "memory",
  "s3",
  "wrappers",
  "testing",
  "entries",
]
