export * as Conformance from "./Conformance.js"
export * as Faults from "./Faults.js"
