import { realPause } from "@pathkit/driver/concurrency/realPause"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { type Bench, type Case, equal, fails, given, inTurn, type Step } from "../bench.js"

const giveUp = (why: string): Step<never> =>
  Effect.flatMap(realPause(5000), () => Effect.fail(`${why} within 5 seconds`))

/** Writes a file as soon as the watch says that it is ready, and waits to hear of it. */
const reports = ({ at, fs, put }: Bench, name: string, recursive: boolean): Step =>
  Effect.gen(function* () {
    const ready = yield* Deferred.make<void>()
    let calls = 0
    const onReady = (): void => {
      calls++
      Effect.runSync(Deferred.succeed(ready, undefined))
    }
    const events = Stream.filter(fs.watch(at(""), { onReady, recursive }), ({ path }) => path === at(name))
    yield* Effect.raceFirst(
      given(Stream.runHead(events), (event) =>
        event._tag === "Some" ? [] : [Effect.fail("the stream of events ended")],
      ),
      inTurn([
        Effect.raceFirst(Deferred.await(ready), giveUp("onReady was not called")),
        put(name, "x"),
        // Once more, for a driver that cannot tell exactly when the system's watcher is in place.
        realPause(250),
        put(name, "y"),
        giveUp(`${name} was made after onReady, but no event for it came`),
      ]),
    )
    yield* equal("the number of calls of onReady", calls, 1)
  })

export const watch: ReadonlyArray<Case> = [
  {
    name: "watch: reports a file that is made after onReady, by a path that starts with the watched one",
    needs: ["Watch"],
    steps: (bench) => [reports(bench, "f", false)],
  },
  {
    name: "watch: with recursive, reports a new file further down",
    needs: ["Watch"],
    steps: (bench) => [bench.directory("d"), reports(bench, "d/f", true)],
  },
  {
    name: "watch: a missing path is ENOENT",
    needs: ["Watch"],
    steps: ({ at, fs }) => [fails(Effect.raceFirst(Stream.runDrain(fs.watch(at("no"))), realPause(5000)), "ENOENT")],
  },
]
