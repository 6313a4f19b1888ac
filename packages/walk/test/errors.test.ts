import { describe, expect, it } from "@effect/vitest"
import { FileError, Files, Filter, Walker } from "@pathkit/entries/index"
import { asUser } from "@pathkit/harness/asUser"
import { backEnds } from "@pathkit/harness/backEnds"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import { Cause, Effect, Stream } from "effect"
import { lockedWalks } from "./locked.child.js"
import { changed, collect, empties, errorLog, numbered, spy, under, untilFailure, untyped } from "./observe.js"

const failing = (operation: "list" | "stat" | "lstat" | "open", ending: string, code = "EIO") =>
  changed((driver) => ({
    [operation]: (path: string, ...rest: Array<never>) =>
      typeof path === "string" && path.endsWith(ending)
        ? Effect.fail(FileError.fromCode(code, { operation, path }))
        : driver[operation](path, ...(rest as [])),
  }))

const defectOf = <A, E, R>(effect: Effect.Effect<A, E, R>) =>
  Effect.map(Effect.flip(Effect.sandbox(effect)), (cause) => Cause.isDie(cause) && Cause.squash(cause))

const many = numbered(40, (number) => `${number}/f`)

describe("a directory with mode 000", () => {
  const expected = {
    failed: { seen: ["plain/a/f"], reason: "PermissionDenied", path: "plain/locked/" },
    handled: ["plain/a/", "plain/a/f", "plain/locked/", "plain/z"],
    errors: 1,
    ignored: ["ignored/.gitignore", "ignored/a.js"],
  }

  it.effect("fails in its place, unless it is ignored, in memory", () =>
    Effect.map(Effect.provide(lockedWalks, MemoryFs.layer()), (result) => expect(result).toEqual(expected)),
  )

  it.effect("fails in its place, unless it is ignored, on disk", () =>
    Effect.map(asUser(new URL("./locked.child.ts", import.meta.url), "onDisk"), (result) =>
      expect(result).toEqual(expected),
    ),
  )
})

describe.each(backEnds)("on $name", ({ withTree }) => {
  it.effect("fails on a missing root, or skips it, but never skips text that is no path", () =>
    withTree({}, (root) =>
      Effect.gen(function* () {
        const missing = `${root}missing`
        expect(yield* Effect.flip(collect(Walker.walk(missing)))).toMatchObject({ reason: "NotFound", path: missing })
        expect(yield* collect(Walker.walk(missing, { onError: "skip" }))).toEqual([])
        expect((yield* Effect.flip(collect(Walker.walk("", { onError: "skip" }))))._tag).toBe("PathError")
      }),
    ),
  )

  it.effect("holds back an error that was read ahead until its place", () =>
    withTree(empties(...many), (root) =>
      Effect.gen(function* () {
        for (const order of ["pre", "post", "breadth"] as const) {
          const { error, seen } = yield* untilFailure(root, Walker.files(root, { order }))
          expect([seen, error.path]).toEqual([many.slice(0, 30), `${root}0030/`])
        }
        expect(yield* under(root, Stream.take(Walker.files(root), 30))).toEqual(many.slice(0, 30))
      }).pipe(Effect.provide(failing("list", "/0030/"))),
    ),
  )

  it.effect("calls onError between the entries around the error, and fails if it does", () =>
    withTree(empties(...many), (root) =>
      Effect.gen(function* () {
        const log: Array<string> = []
        const note = (path: string) => Effect.sync(() => log.push(path.slice(root.length)))
        yield* Stream.runForEach(Walker.files(root, { onError: (error) => note(error.path), filter: () => true }), note)
        expect(log).toEqual(many.with(30, "0030/"))
        const refused = Walker.files(root, { onError: () => Effect.fail("mine") })
        expect(yield* untilFailure(root, refused)).toEqual({ seen: many.slice(0, 30), error: "mine" })
      }).pipe(Effect.provide(failing("list", "/0030/"))),
    ),
  )

  describe("a directory that goes once the root is listed is no error", () => {
    const removal = (root: string) => Files.remove(`${root}tmp`, { recursive: true, force: true })
    const keepsGoing = (walk: (root: string) => Effect.Effect<unknown, unknown, never>) =>
      withTree(empties("keep/a", "tmp/b"), (root) => Effect.map(walk(root), (seen) => expect(seen).toEqual(["keep/a"])))

    it.effect("if the consumer removes it", () =>
      keepsGoing((root) =>
        under(
          root,
          Stream.tap(Walker.files(root), () => removal(root)),
        ),
      ),
    )

    it.effect.each(["filter", "descend"])("if the effect of %s removes it", (option) =>
      keepsGoing((root) =>
        under(root, Walker.files(root, { [option]: Filter.effect(() => Effect.as(removal(root), true)) })),
      ),
    )

    it.effect("if a file takes its place", () =>
      keepsGoing((root) => {
        const replace = Effect.flatMap(removal(root), () => Files.writeText(`${root}tmp`, ""))
        return under(
          root,
          Stream.tap(Walker.files(root), () => replace),
        )
      }),
    )
  })

  it.effect("drops a file that vanishes before a filter or the walk can stat it", () =>
    withTree(empties("a", "gone"), (root) =>
      Effect.gen(function* () {
        const small = Walker.files(root, { filter: Filter.not(Filter.size({ min: 1 })) })
        expect(yield* Effect.provide(under(root, small), failing("stat", "/gone", "ENOENT"))).toEqual(["a"])
        const all = Effect.provide(under(root, Walker.walk(root)), untyped)
        expect(yield* Effect.provide(all, failing("lstat", "/gone", "ENOENT"))).toEqual(["a"])
      }),
    ),
  )

  it.effect("reports a name whose type it cannot learn, and then emits it as Unknown", () =>
    withTree(empties("a", "odd"), (root) =>
      Effect.gen(function* () {
        const { errors, onError } = errorLog()
        expect((yield* collect(Walker.walk(root, { onError }))).map(({ type }) => type)).toEqual(["File", "Unknown"])
        expect(errors.map(({ path }) => path)).toEqual([`${root}odd`])
        expect(yield* under(root, Walker.walk(root, { ignore: "odd" }))).toEqual(["a"])
      }).pipe(Effect.provide(untyped), Effect.provide(failing("lstat", "/odd"))),
    ),
  )

  it.effect("gives onError what a built-in filter meets, but not the failure of a user's effect", () =>
    withTree({ a: "x", b: "x", c: "x" }, (root) =>
      Effect.gen(function* () {
        const { errors, onError } = errorLog()
        expect(yield* under(root, Walker.files(root, { filter: Filter.contents("x"), onError }))).toEqual(["a", "c"])
        expect(errors).toMatchObject([{ code: "EIO", path: `${root}b` }])
        const filter = Filter.effect((entry) => Effect.as(Files.readText(`${entry.path}`), true))
        const own = yield* untilFailure(root, Walker.files(root, { filter, onError: "skip" }))
        expect(own).toMatchObject({ seen: ["a"], error: { code: "EIO" } })
      }).pipe(Effect.provide(failing("open", "/b"))),
    ),
  )

  it.effect.each(["filter", "descend"])("gives a failure or a defect of %s in its place", (option) =>
    withTree(empties(...many), (root) =>
      Effect.gen(function* () {
        const isBad = (entry: Walker.Entry) => entry.relative.startsWith("0030")
        const fails = Filter.effect((entry) => (isBad(entry) ? Effect.fail("bad") : Effect.succeed(true)))
        const failed = yield* untilFailure(root, Walker.files(root, { [option]: fails }))
        expect(failed).toEqual({ seen: many.slice(0, 30), error: "bad" })

        let seen = 0
        const throws = (entry: Walker.Entry) => !isBad(entry) || JSON.parse("{")
        const walk = Walker.files(root, { [option]: throws, onError: "skip" })
        expect(yield* defectOf(Stream.runForEach(walk, () => Effect.sync(() => seen++)))).toBeInstanceOf(SyntaxError)
        expect(seen).toBe(30)
      }),
    ),
  )

  it.effect("passes on a driver's defect from a read ahead, and does not hang", () =>
    withTree(empties(...many), (root) =>
      Effect.gen(function* () {
        expect(yield* defectOf(collect(Walker.files(root)))).toBe("bug")
      }).pipe(
        Effect.provide(
          changed(({ list }) => ({ list: (path) => (path.endsWith("/0030/") ? Effect.die("bug") : list(path)) })),
        ),
      ),
    ),
  )

  it.effect.each<[string, object]>([
    ["minDepth", { minDepth: -1 }],
    ["maxDepth", { maxDepth: 1.5 }],
    ["maxDepth", { maxDepth: NaN }],
    ["is over maxDepth", { minDepth: 3, maxDepth: 2 }],
    ["order", { order: "random" }],
    ["onError", { onError: "ignore" }],
    ["concurrency", { concurrency: 0 }],
    ["ignore", { ignore: [/x/] }],
    ["ignoreFiles", { ignoreFiles: ["a/.ignore"] }],
    ["ignoreFiles", { ignoreFiles: ".ignore" }],
    ["gitignore", { gitignore: "no" }],
    ["Filter.glob", { filter: "*.ts" }],
    ["Filter.size", { filter: Filter.not(Filter.size({ min: 2, max: 1 })) }],
    ["Filter.age", { descend: Filter.or(Filter.always, Filter.age({ min: "soon" as never })) }],
    ["Filter.depth", { filter: Filter.depth({ max: NaN }) }],
    ["Filter.extension", { filter: Filter.extension("*.ts") }],
    ["Filter.name", { filter: Filter.name("dist/") }],
  ])("refuses bad option %# before reading, and names it", ([words, options]) =>
    withTree({}, (root) =>
      Effect.gen(function* () {
        const { layer, listed } = spy(root)
        const walk = Walker.walkAll([root, { root, onError: "skip", ...options }])
        const error = yield* Effect.flip(Effect.provide(collect(walk), layer))
        expect(error).toMatchObject({ reason: "InvalidArgument", path: root, message: expect.stringContaining(words) })
        expect(listed).toEqual([])
      }),
    ),
  )
})
