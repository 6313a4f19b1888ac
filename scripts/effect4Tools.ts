/** The packages for Effect 4 that cannot share the checkout's tree, whose vitest is the one for Effect 3. */
export const effect4Tools = {
  test: ["@effect/vitest@4.2.1", "vitest@5.1.2"],
  node: ["@effect/platform-node@4.2.1"],
  /** What npm picks on Node 20. */
  oldNode: ["@effect/platform-node@4.0.6", "@effect/platform-node-shared@4.0.6"],
} as const
