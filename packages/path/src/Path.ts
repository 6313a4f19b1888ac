/**
 * Typed paths. A typed path is a string in one canonical spelling, so it works with `===`, as a `Map` key, in JSON and
 * wherever a string does. It has `/` between its names, holds no empty, `.` or `..` name, and ends in `/` if it is a
 * directory. Its kind is a claim about the path, not a fact about the disk: nothing here does IO.
 *
 * @example
 * const source = Path.join(Path.absDir("/srv/app"), "src/main.ts") // the AbsFile "/srv/app/src/main.ts"
 * Path.extension(source) // Some(".ts")
 *
 * @module
 */

// All that these parts export is public.
export * from "./path/comparing.js"
export * from "./path/conversions.js"
export * from "./path/extensions.js"
export * from "./path/kinds.js"
export * from "./path/literals.js"
export * from "./path/parsing.js"
export * from "./path/portability.js"
export * from "./path/relations.js"
export * from "./path/structure.js"
export type * from "./path/types.js"
export * from "./path/urls.js"
export { hostRules } from "./path/rules.js"
