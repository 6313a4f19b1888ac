import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { type Bench, type Case, fails, type Step } from "../bench.js"

// Not the `Clock`: events come in real time, even where a test has stopped it.
const pause: Step = Effect.promise(() => new Promise((resolve) => setTimeout(resolve, 10)))

/** Nothing tells when a watch has begun, so this makes new files in `directory` until one is reported. */
const reports = ({ at, fs, put }: Bench, directory: string, recursive: boolean): Step =>
  Effect.raceFirst(
    Effect.flatMap(
      Stream.runHead(
        Stream.filter(fs.watch(at(""), { recursive }), ({ path }) => path.startsWith(at(`${directory}f`))),
      ),
      (event) => (event._tag === "Some" ? Effect.void : Effect.fail("the stream of events ended")),
    ),
    Effect.gen(function* () {
      for (let count = 0; count < 500; count++) {
        yield* pause
        yield* put(`${directory}f${count}`, "x")
      }
      return yield* Effect.fail("no event came for any of 500 new files")
    }),
  )

export const watch: ReadonlyArray<Case> = [
  {
    name: "watch: reports a new file, by a path that starts with the watched one",
    needs: ["Watch"],
    steps: (bench) => [reports(bench, "", false)],
  },
  {
    name: "watch: with recursive, reports a new file further down",
    needs: ["Watch"],
    steps: (bench) => [bench.directory("d"), reports(bench, "d/", true)],
  },
  {
    name: "watch: a missing path is ENOENT",
    needs: ["Watch"],
    steps: ({ at, fs }) => [
      fails(
        Effect.raceFirst(Stream.runDrain(fs.watch(at("no"))), Effect.all(Array.from({ length: 500 }, () => pause))),
        "ENOENT",
      ),
    ],
  },
]
