/** Effect 4's `Effect`, with Effect 3's names for what was only renamed. The Effect 4 build reads `effect/Effect` from here. */
export * from "effect4/Effect"
export {
  callback as async,
  catch as catchAll,
  catchCause as catchAllCause,
  catchDefect as catchAllDefect,
  forkChild as fork,
  result as either,
  tapCause as tapErrorCause,
} from "effect4/Effect"
export { make as makeSemaphore, makeUnsafe as unsafeMakeSemaphore, type Semaphore } from "effect4/Semaphore"
