export * from "effect4/Cause"
export {
  findErrorOption as failureOption,
  hasDies as isDie,
  hasInterruptsOnly as isInterruptedOnly,
} from "effect4/Cause"
