import { defineConfig } from "vitest/config"

export default defineConfig({
  cacheDir: "../../node_modules/.vite",
  test: { globalSetup: "./setup.ts", testTimeout: 600_000 },
})
