import { defineConfig } from "vitest/config"

export default defineConfig({
  cacheDir: "../../node_modules/.vite",
  test: { globalSetup: ["../package/setup.ts", "./setup.ts"], testTimeout: 120_000 },
})
