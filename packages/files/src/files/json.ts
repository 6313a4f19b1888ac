/** Values kept as JSON, through a schema. */
import type { ReadOptions } from "@pathkit/driver/contents/read"
import { FileError } from "@pathkit/driver/FileError"
import * as Schemas from "@pathkit/seam/Schemas"
import type { EncodingOptions } from "@pathkit/text/decode"
import { editorOf } from "@pathkit/text/json/edit"
import { jsonFault } from "@pathkit/text/json/fault"
import { reindent } from "@pathkit/text/json/layout"
import { withoutComments } from "@pathkit/text/json/tokens"
import { equal, faithful, isContainer } from "@pathkit/text/json/values"
import * as Effect from "effect/Effect"
import type { Syntax } from "./revise.js"

/** How `readJson` and `modifyJson` read a file. */
export interface ReadJsonOptions extends ReadOptions, EncodingOptions {
  /** Allow comments, and a comma after the last item, as in `tsconfig.json`. An edit keeps them. Default: `false`. */
  readonly comments?: boolean | undefined
}

/** How JSON is laid out. A new file ends in a line end. */
export interface JsonOptions {
  /** Spaces for each level; 0 puts all on one line. Default: 2, but without it `modifyJson` keeps the layout that it finds. */
  readonly indent?: number | undefined
}

/** JSON text, and what it holds in place of things that JSON lacks. */
interface Printed {
  readonly text: string
  /** The key of the first object that is not a plain one. */
  readonly instance: string | undefined
  readonly hasUndefined: boolean
}

/** Stands for a number like `1e999`, which a file may hold and an edit must pass on. */
const overflow = "\0overflow"

const stringify = (encoded: unknown, indent: number, forEdit: boolean): Printed => {
  let instance: string | undefined
  let hasUndefined = false
  const text: string | undefined = JSON.stringify(
    encoded,
    function (this: Record<string, unknown>, key, value: unknown) {
      const given = this[key]
      hasUndefined ||= value === undefined
      if (isContainer(given) && !Array.isArray(given) && Object.getPrototypeOf(Object.getPrototypeOf(given) ?? given)) {
        instance ??= key
      }
      return forEdit && (value === Infinity || value === -Infinity) ? overflow + Math.sign(value) : faithful(key, value)
    },
    indent,
  )
  if (text === undefined) throw new TypeError(`it is ${typeof encoded}`)
  return { text: forEdit ? text.replace(/"\\u0000overflow(-?1)"/g, "$1e999") : text, instance, hasUndefined }
}

/** A schema's message quotes the value at fault, which can be the whole file. */
const abridged = (message: string): string =>
  message.length > 4000 ? `${message.slice(0, 2000)} … ${message.slice(-2000)}` : message

const orUndefined = <A, R>(step: Effect.Effect<A, FileError, R>): Effect.Effect<A | undefined, never, R> =>
  Effect.catchAll(step, () => Effect.succeed(undefined))

/** The syntax of JSON, which can also be read with no edit in view. */
export interface Json<A, R> extends Syntax<A, R> {
  readonly parse: (text: string) => Effect.Effect<A, FileError, R>
}

export const json = <A, I, R>(
  path: string,
  schema: Schemas.Of<A, I, R>,
  options?: JsonOptions & ReadJsonOptions,
): Json<A, R> => {
  type Step<B> = Effect.Effect<B, FileError, R>
  const invalid = (operation: string, detail: string, cause?: unknown): FileError =>
    new FileError({ reason: "InvalidData", operation, path, detail, cause })
  // A recursive schema recurses as deep as the data does.
  const bySchema = <B>(operation: string, what: string, run: () => Effect.Effect<B, string, R>): Step<B> =>
    Effect.catchAllDefect(
      Effect.mapError(Effect.suspend(run), (why) =>
        invalid(operation, `${what} does not fit the schema: ${abridged(why)}`),
      ),
      (defect) =>
        defect instanceof RangeError && /call stack/i.test(defect.message)
          ? Effect.fail(invalid(operation, `${what} is nested too deeply for the schema to check`, defect))
          : Effect.die(defect),
    )
  const written = <B>(write: () => B): Step<B> =>
    Effect.try({
      try: write,
      catch: (cause) =>
        invalid(
          "write",
          `the value has no JSON form: ${cause instanceof Error ? cause.message : String(cause)}`,
          cause,
        ),
    })

  const decodeBy = <J>(codec: Schemas.Of<A, J, R>, parsed: unknown): Step<A> =>
    bySchema("read", "its JSON", () => Schemas.decodeUnknown(codec, parsed))
  /** The schema itself comes first, both ways: its JSON codec spells some values differently, such as `undefined`. */
  const orByCodec = <B>(first: Step<B>, second: (codec: Schemas.Of<A, unknown, R>) => Step<B>): Step<B> =>
    Effect.catchAll(first, (error) => {
      const codec = Schemas.jsonCodec(schema)
      return codec ? second(codec) : Effect.fail(error)
    })

  const parse = (text: string): Step<A> => {
    const bare = options?.comments ? withoutComments(text) : text
    return Effect.flatMap(
      Effect.try({
        try: (): unknown => JSON.parse(bare),
        catch: (cause) =>
          invalid("read", jsonFault(bare, options?.comments) ?? "it is JSON that this runtime cannot hold", cause),
      }),
      (parsed) => orByCodec(decodeBy(schema, parsed), (codec) => decodeBy(codec, parsed)),
    )
  }

  const encode = (value: A, indent: number, forEdit: boolean): Step<string> => {
    const by = <J>(codec: Schemas.Of<A, J, R>): Step<Printed> =>
      Effect.flatMap(
        bySchema("write", "the value", () => Schemas.encode(codec, value)),
        (encoded) => written(() => stringify(encoded, indent, forEdit)),
      )
    // A `Date` becomes a string, and `undefined` nothing at all, which the schema may then refuse.
    const readable = Effect.flatMap(by(schema), ({ hasUndefined, instance, text }): Step<string> => {
      if (instance === undefined && !(hasUndefined && Schemas.jsonCodec(schema))) return Effect.succeed(text)
      const why = `${instance ? JSON.stringify(instance) : "it"} would be written as JSON that the schema cannot read`
      return Effect.mapBoth(decodeBy(schema, JSON.parse(text)), {
        onFailure: (cause) =>
          invalid("write", `${why}; use a schema that encodes it as text, a number or a plain object`, cause),
        onSuccess: () => text,
      })
    })
    return orByCodec(readable, (codec) => Effect.map(by(codec), ({ text }) => text))
  }
  const toJson = (value: A): Step<unknown> => Effect.map(encode(value, 0, true), (text): unknown => JSON.parse(text))
  const readBack = (text: string): Step<unknown> => orUndefined(Effect.flatMap(parse(text), toJson))

  /** The smallest edit after which the file reads as `value`. */
  const edit = (editor: ReturnType<typeof editorOf>, value: A): Step<string> =>
    Effect.gen(function* () {
      const json = yield* toJson(value)
      let wanted = json
      for (const extent of ["difference", "all", "only"] as const) {
        const text = yield* written(() => editor({ value, json }, extent))
        const found = yield* readBack(text)
        // A schema may tidy what it reads, and then no text gives `json` itself.
        if (extent === "difference" && !equal(found, json)) wanted = (yield* readBack(JSON.stringify(json))) ?? json
        if (equal(found, wanted)) return text
      }
      return yield* written(() => editor({ value, json }, "all"))
    })

  const { indent } = options ?? {}
  return {
    parse,
    print: (value) => Effect.map(encode(value, indent ?? 2, false), (text) => `${text}\n`),
    open: (text) =>
      Effect.gen(function* () {
        const value = yield* parse(text)
        const json = yield* orUndefined(toJson(value))
        const editor = yield* written(() => editorOf(text, { value, json }))
        const laidOut = (edited: string): string => (indent === undefined ? edited : reindent(edited, indent))
        return { value, print: (next) => Effect.map(edit(editor, next), laidOut) }
      }),
  }
}
