/** Whom the process acts as. */
import type { User } from "@pathkit/driver/Driver"
import * as Effect from "effect/Effect"
import { mkdirSync, readFileSync, rmdirSync, statSync } from "node:fs"
import { tmpdir } from "node:os"

const fromProc = (): number => parseInt(/^Umask:\s*(\d+)/m.exec(readFileSync("/proc/self/status", "latin1"))![1], 8)

const fromNewDirectory = (): number => {
  const path = `${tmpdir()}/.umask-${process.pid}-${Math.random().toString(36).slice(2)}`
  mkdirSync(path, 0o777)
  try {
    return ~statSync(path).mode & 0o777
  } finally {
    rmdirSync(path)
  }
}

/** `process.umask()` sets the mask to 0 to read it, and a file that another thread makes just then is writable by all. */
const umask = (): number => {
  if (process.platform === "win32") return 0
  for (const ask of [fromProc, fromNewDirectory]) {
    try {
      return ask()
    } catch {
      // This system has no such thing, or the process may not use it.
    }
  }
  return 0o022
}

/** One value for every driver of the disk, by which they can be known to share it. */
export const user: Effect.Effect<User> = Effect.sync(() => ({
  uid: process.geteuid?.() ?? 0,
  gid: process.getegid?.() ?? 0,
  groups: process.getgroups?.() ?? [],
  umask: umask(),
}))
