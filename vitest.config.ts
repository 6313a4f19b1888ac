import { defineConfig } from "vitest/config"

// Loading Effect afresh for each test file would take longer than most of the files do.
export default defineConfig({ test: { isolate: false } })
