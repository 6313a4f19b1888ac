import { expect, it } from "@effect/vitest"
import { inMemory } from "@pathkit/harness/scene"
import { Effect, Stream, Tracer } from "effect"
import * as Files from "../src/Files.js"

it.effect("each call is one span, however many entries it touches", () =>
  inMemory({ "/s": { a: "1\n2", "d/b": "" } }, {}, function* () {
    const spans: Array<Tracer.Span> = []
    const native: Tracer.Tracer = yield* Effect.tracer
    const span: Tracer.Tracer["span"] = (...args) => spans[spans.push(native.span(...args)) - 1]
    const calls = Effect.all([
      Files.copy("/s", "/o"),
      Stream.run(Files.lines("/s/a"), Files.sink("/joined")),
      Files.modify("/joined", (text) => `${text}3`),
      Files.remove("/o", { recursive: true }),
    ])
    yield* Effect.withTracer(calls, Tracer.make({ ...native, span }))
    expect(
      spans.map(({ attributes, name, status }) => `${name} ${attributes.get("file.path")} ${status._tag}`).sort(),
    ).toEqual([
      "Files.copy /s Ended",
      "Files.lines /s/a Ended",
      "Files.modify /joined Ended",
      "Files.remove /o Ended",
      "Files.sink /joined Ended",
    ])
  }),
)
