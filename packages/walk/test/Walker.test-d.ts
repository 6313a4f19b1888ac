import { type FileError, Filter, type Glob, Path, type PathError, type Tree, Walker } from "@pathkit/entries/index"
import type { Effect, Option, Stream } from "effect"
import { expectTypeOf, test } from "vitest"

type Entries<E = never, R = never> = Stream.Stream<Walker.Entry, FileError | E, Walker.Walker | R>

const root = Path.absDir("/app/")
declare const text: string
declare const compiled: Glob.Glob
declare const first: Filter.Filter<"e1", "r1">
declare const second: Filter.Filter<"e2", "r2">
declare const handled: Effect.Effect<void, "e3", "r3">

test("text adds PathError, and a typed root does not", () => {
  expectTypeOf(Walker.walk(root)).toEqualTypeOf<Entries>()
  expectTypeOf(Walker.walk(text)).toEqualTypeOf<Entries<PathError>>()
  expectTypeOf(Walker.files(root)).toEqualTypeOf<Stream.Stream<Path.AbsFile, FileError, Walker.Walker>>()
  expectTypeOf(Walker.tree(root)).toEqualTypeOf<Effect.Effect<Tree.Tree, FileError, Walker.Walker>>()
  expectTypeOf(Walker.glob(root, "*")).toEqualTypeOf<Entries<PathError>>()
})

test("the errors and requirements of filters and of onError appear in the stream", () => {
  const walk = Walker.walk(root, { filter: first, descend: second, onError: () => handled })
  expectTypeOf(walk).toEqualTypeOf<Entries<"e1" | "e2" | "e3", "r1" | "r2" | "r3">>()
  const plain = Walker.walk(root, { filter: (entry) => entry.depth > 1, descend: Filter.empty, onError: "skip" })
  expectTypeOf(plain).toEqualTypeOf<Entries>()
  const options: Walker.Options = { maxDepth: 1 }
  expectTypeOf(Walker.walk(root, options)).toEqualTypeOf<Entries>()
})

test("so do those of each of several roots", () => {
  const plain = Walker.walkAll([root, { root, filter: (entry) => entry.depth > 1, onError: "skip" }])
  expectTypeOf(plain).toEqualTypeOf<Entries>()
  const all = Walker.walkAll([root, { root: text, filter: first }, { root, descend: second, onError: () => handled }])
  expectTypeOf(all).toEqualTypeOf<Entries<PathError | "e1" | "e2" | "e3", "r1" | "r2" | "r3">>()
})

test("filters keep them as they combine", () => {
  type Both = Filter.Filter<"e1" | "e2", "r1" | "r2">
  expectTypeOf(Filter.and(first, Filter.not(second))).toEqualTypeOf<Both>()
  expectTypeOf(first.pipe(Filter.or(second))).toEqualTypeOf<Both>()
  expectTypeOf(Filter.all([first, second, Filter.hidden, (entry) => entry.depth > 1])).toEqualTypeOf<Both>()
  expectTypeOf(Filter.any([Filter.hidden, (entry) => entry.depth > 1])).toEqualTypeOf<Filter.Filter>()
  expectTypeOf(Filter.glob("*")).toEqualTypeOf<Filter.Filter<PathError>>()
  expectTypeOf(Filter.glob(compiled)).toEqualTypeOf<Filter.Filter>()
})

test("an entry's type narrows its paths, and findUp's its result", () => {
  Filter.make((entry) => {
    if (entry.type === "Directory") expectTypeOf(entry.path).toEqualTypeOf<Path.AbsDir>()
    else expectTypeOf(entry.relative).toEqualTypeOf<Path.RelFile>()
    return true
  })
  type Found<A> = Effect.Effect<Option.Option<A>, FileError | PathError, Walker.Walker>
  expectTypeOf(Walker.findUp(root, "x")).toEqualTypeOf<Found<Path.Abs>>()
  expectTypeOf(Walker.findUp(root, "x", { type: "File" })).toEqualTypeOf<Found<Path.AbsFile>>()
})

test("misuse does not compile", () => {
  // @ts-expect-error an effect is always truthy: it needs Filter.effect
  Walker.walk(root, { filter: () => handled })
  // @ts-expect-error a pattern needs Filter.glob
  Walker.walk(root, { filter: "*.ts" })
  // @ts-expect-error a misspelt option
  Walker.walk(root, { hidden: false, maxdepth: 1 })
  // @ts-expect-error onError gives an effect
  Walker.walk(root, { onError: () => {} })
  // @ts-expect-error a tree has one order
  Walker.tree(root, { order: "post" })
  // @ts-expect-error a search stops at a directory
  Walker.findUp(root, "x", { stopAt: Path.absFile("/a") })
})
