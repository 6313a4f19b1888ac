// The build makes this the first import of every entry. The key is a symbol in Effect 3 and a string in Effect 4.
import { symbol } from "effect/Hash"

if (typeof symbol !== "symbol") {
  throw new Error(
    'This entry of effect-pathkit is for Effect 3, but Effect 4 is installed. Import "effect-pathkit/v4" in place of ' +
      '"effect-pathkit", "effect-pathkit/v4/node" in place of "effect-pathkit/node", and so on.',
  )
}
