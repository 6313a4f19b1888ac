/** Values kept as JSON, through a schema. */
import type { ReadOptions } from "@pathkit/driver/contents/read"
import { FileError } from "@pathkit/driver/FileError"
import * as Schemas from "@pathkit/seam/Schemas"
import type { EncodingOptions } from "@pathkit/text/decode"
import { jsonFault } from "@pathkit/text/jsonFault"
import * as Effect from "effect/Effect"
import type { Syntax } from "./revise.js"

/** How `readJson` and `modifyJson` read a file. */
export interface ReadJsonOptions extends ReadOptions, EncodingOptions {
  /** Allow comments, and a comma after the last item, as in `tsconfig.json`. An edit keeps them. Default: `false`. */
  readonly comments?: boolean | undefined
}

/** How JSON is laid out. It always ends in a line end. */
export interface JsonOptions {
  /** Spaces for each level; 0 puts all on one line. Default: 2, but `modifyJson` keeps the layout that it finds. */
  readonly indent?: number | undefined
}

/** Refuses what `JSON.stringify` would write as something else, without a word. */
const faithful = (key: string, value: unknown): unknown => {
  const lost =
    typeof value === "number" && !Number.isFinite(value)
      ? `${value}, which would be written as null`
      : value instanceof Map || value instanceof Set
        ? `a ${value.constructor.name}, which would be written as {}; use a schema that encodes it as an array`
        : undefined
  if (lost === undefined) return value
  throw new TypeError(`${key === "" ? "it" : JSON.stringify(key)} is ${lost}`)
}

const indentOf = (text: string | undefined): string | number =>
  text === undefined ? 2 : (/[\r\n]([ \t]+)\S/.exec(text)?.[1] ?? (/^\s*(?:\{\s*\}|\[\s*\])/.test(text) ? 2 : 0))

const stringify = (encoded: unknown, old: string | undefined, indent: number | undefined): string => {
  const text: string | undefined = JSON.stringify(encoded, faithful, indent ?? indentOf(old))
  if (text === undefined) throw new TypeError(`it is ${typeof encoded}`)
  return old?.includes("\r\n") ? `${text}\n`.replaceAll("\n", "\r\n") : `${text}\n`
}

/** A schema's message quotes the value at fault, which can be the whole file. */
const abridged = (message: string): string =>
  message.length > 4000 ? `${message.slice(0, 2000)} … ${message.slice(-2000)}` : message

export const json = <A, I, R>(
  path: string,
  schema: Schemas.Of<A, I, R>,
  options?: JsonOptions & ReadJsonOptions,
): Syntax<A, R> => {
  const invalid = (operation: string, detail: string, cause?: unknown): FileError =>
    new FileError({ reason: "InvalidData", operation, path, detail, cause })
  // A recursive schema recurses as deep as the data does.
  const bySchema = <B>(
    operation: string,
    what: string,
    run: () => Effect.Effect<B, string, R>,
  ): Effect.Effect<B, FileError, R> =>
    Effect.catchAllDefect(
      Effect.mapError(Effect.suspend(run), (why) =>
        invalid(operation, `${what} does not fit the schema: ${abridged(why)}`),
      ),
      (defect) =>
        defect instanceof RangeError && /call stack/i.test(defect.message)
          ? Effect.fail(invalid(operation, `${what} is nested too deeply for the schema to check`, defect))
          : Effect.die(defect),
    )
  return {
    parse: (text) =>
      Effect.flatMap(
        Effect.try({
          try: (): unknown => JSON.parse(text),
          catch: (cause) => invalid("read", jsonFault(text) ?? "it is JSON that this runtime cannot hold", cause),
        }),
        (parsed) => bySchema("read", "its JSON", () => Schemas.decodeUnknown(schema, parsed)),
      ),
    print: (value, old) =>
      Effect.flatMap(
        bySchema("write", "the value", () => Schemas.encode(schema, value)),
        (encoded) =>
          Effect.try({
            try: () => stringify(encoded, old, options?.indent),
            catch: (cause) =>
              invalid(
                "write",
                `the value has no JSON form: ${cause instanceof Error ? cause.message : String(cause)}`,
                cause,
              ),
          }),
      ),
  }
}
