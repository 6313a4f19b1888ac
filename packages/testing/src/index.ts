export * as Conformance from "./Conformance.js"
export { Counterexample } from "./Counterexample.js"
export * as Crashes from "./Crashes.js"
export * as Faults from "./Faults.js"
