/** What a second process imports, from a directory that has no packages. */
export { Effect } from "effect"
export { Files } from "effect-pathkit"
export { run } from "./suite.js"
