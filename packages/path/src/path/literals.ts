/** Paths written in the source. The compiler checks them, so they mean the same under all rules and need no effect. */
import { asPath } from "./brands.js"
import { parseFully, shapes } from "./parser.js"
import { hasWindowsRoot } from "./spelling.js"
import type { AbsDir, AbsFile, Kind, Kinds, Name, RelDir, RelFile } from "./types.js"

// prettier-ignore
type Letter =
  | "A" | "B" | "C" | "D" | "E" | "F" | "G" | "H" | "I" | "J" | "K" | "L" | "M"
  | "N" | "O" | "P" | "Q" | "R" | "S" | "T" | "U" | "V" | "W" | "X" | "Y" | "Z"

type Drive = `${Letter | Lowercase<Letter>}:`

/** Whether the compiler knows all of `S`, but for numbers, which are safe anywhere in a name. */
type IsKnown<S extends string> =
  Record<never, never> extends Record<S, true>
    ? S extends `${infer First}${infer Rest}`
      ? First extends `${number}`
        ? IsKnown<Rest>
        : Record<never, never> extends Record<First, true>
          ? false
          : IsKnown<Rest>
      : S extends `${number}`
        ? true
        : false
    : true

// Each fault is a sentence for the compiler to show, or `never`.

type TextFault<S extends string> =
  IsKnown<S> extends false
    ? "this text is not a literal: parse it, with Path.parseRelFile or its siblings"
    : S extends ""
      ? "a path cannot be empty"
      : S extends `${string}\0${string}`
        ? "a path cannot hold NUL"
        : S extends `${string}\\${string}`
          ? "a literal has / between its names, and no backslash"
          : never

type NamesFault<Names extends string> = `/${Names}/` extends `${string}/../${string}`
  ? "a typed path cannot hold '..': use Path.resolveFile or Path.resolveDir"
  : `/${Names}/` extends `${string}/./${string}`
    ? "leave out the name '.'"
    : `/${Names}` extends `${string}//${string}`
      ? "leave out the doubled /"
      : never

type WindowsFault<Names extends string> = Names extends `${string}${"<" | ">" | ":" | '"' | "|" | "?" | "*"}${string}`
  ? "Windows refuses < > : | ? * and quotes in a name"
  : NamesFault<Names>

type AbsFault<S extends string> = S extends `//${infer Names}`
  ? Names extends `${string}/${infer Share}`
    ? Share extends ""
      ? "a network path needs a share: //host/share/"
      : WindowsFault<Names>
    : "a network path needs a share: //host/share/"
  : S extends `/${infer Names}`
    ? NamesFault<Names>
    : S extends `${Drive}/${infer Names}`
      ? WindowsFault<Names>
      : "an absolute path starts with /, C:/ or //host/share/"

type RelFault<S extends string> = S extends `/${string}` | `${Drive}${string}`
  ? "a relative path cannot start with / or a drive"
  : NamesFault<S extends `./${infer Names}` ? Names : S>

type FileFault<S extends string> = S extends `${string}/`
  ? "a file cannot end in /"
  : S extends `//${string}/${string}/${string}`
    ? never
    : S extends `//${string}`
      ? "a share is a directory"
      : never

interface Faults<S extends string> {
  readonly AbsFile: Or<AbsFault<S>, FileFault<S>>
  readonly AbsDir: AbsFault<S>
  readonly RelFile: Or<RelFault<S>, FileFault<S>>
  readonly RelDir: S extends "." ? never : RelFault<S>
  readonly Rel: RelFault<S>
  readonly Name: S extends `${string}/${string}` | "." | ".." ? "a name has no /, and is neither '.' nor '..'" : never
}

type Or<First, Second> = [First] extends [never] ? Second : First

/** What the compiler shows in place of a parameter's type when a literal is refused. No value has it. */
export interface Invalid<Why> {
  readonly "~effect-pathkit/Invalid": Why
}

type Check<S extends string, Fault> = [Fault] extends [never] ? S : Invalid<Fault>

/** `S` if it is a good literal of kind `K`, and otherwise a type that says why not. */
export type Literal<K extends keyof Faults<string>, S extends string> = S extends unknown
  ? Check<S, Or<TextFault<S>, Faults<S>[K]>>
  : never

const literal = <K extends Kind>(kind: K, checked: unknown): Kinds[K] => {
  const text = checked as string
  const rules = shapes[kind].absolute && hasWindowsRoot(text) ? "windows" : "posix"
  const path = parseFully(kind, text, rules, { trustNames: true })
  // Only a caller that went round the compiler gets here, and that is a bug, not input.
  if (typeof path !== "string") throw path
  return asPath(path)
}

/**
 * An absolute file, from a literal with `/` between its names. A bad literal, or text that is no literal, is a compile
 * error that says why.
 *
 * @example
 * Path.absFile("/etc/hosts")
 * Path.absFile("C:/Users/a.txt")
 */
export const absFile = <const S extends string>(text: Literal<"AbsFile", S>): AbsFile => literal("AbsFile", text)

/**
 * An absolute directory, from a literal. The final `/` is optional.
 *
 * @example
 * Path.absDir("/usr/lib") // "/usr/lib/"
 */
export const absDir = <const S extends string>(text: Literal<"AbsDir", S>): AbsDir => literal("AbsDir", text)

/** A relative file, from a literal. */
export const relFile = <const S extends string>(text: Literal<"RelFile", S>): RelFile => literal("RelFile", text)

/** A relative directory, from a literal. The final `/` is optional, and `"."` gives `./`. */
export const relDir = <const S extends string>(text: Literal<"RelDir", S>): RelDir => literal("RelDir", text)

/** A `Name`, from a literal. */
export const segment = <const S extends string>(text: Literal<"Name", S>): Name => literal("Name", text)
