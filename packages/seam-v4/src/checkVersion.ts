import { symbol } from "effect4/Hash"

if (typeof symbol !== "string") {
  throw new Error(
    'This entry of effect-pathkit is for Effect 4, but Effect 3 is installed. Import "effect-pathkit" in place of ' +
      '"effect-pathkit/v4", "effect-pathkit/node" in place of "effect-pathkit/v4/node", and so on.',
  )
}
