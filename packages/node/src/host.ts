import * as fs from "node:fs"
import { tmpdir } from "node:os"

/** All that the driver takes from its runtime, so that a test can stand in for another system. */
export interface Host {
  readonly fs: typeof fs
  readonly platform: NodeJS.Platform
  readonly cwd: () => string
  readonly tmpdir: () => string
}

export const thisHost: Host = { fs, platform: process.platform, cwd: () => process.cwd(), tmpdir }
