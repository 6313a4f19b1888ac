import * as fs from "node:fs"
import { tmpdir } from "node:os"

/** All that the driver takes from its runtime, so that a test can stand in for another system. */
export interface Host {
  readonly fs: typeof fs
  readonly platform: NodeJS.Platform
  readonly cwd: () => string
  readonly tmpdir: () => string
}

// `process.cwd` remembers its answer, which is wrong once the directory has been renamed. Windows lets nobody do that.
const cwd = (): string => (process.platform === "win32" ? process.cwd() : fs.realpathSync.native("."))

export const thisHost: Host = { fs, platform: process.platform, cwd, tmpdir }
