export * from "effect4/Duration"
export { fromInputUnsafe as decode, type Input as DurationInput } from "effect4/Duration"
