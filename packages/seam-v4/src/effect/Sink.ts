export * from "effect4/Sink"
export { unwrap as unwrapScoped } from "effect4/Sink"
