import { Effect, Stream } from "effect"
import { Files, Path } from "effect-pathkit"
import { MemoryFs } from "effect-pathkit/memory"
import { NodeFs } from "effect-pathkit/node"
// From an entry of its own, it must be the very module that the layers use.
import * as Walker from "effect-pathkit/Walker"
import { mkdtempSync } from "node:fs"
import { resolve } from "node:path"

const listing = (text: string) =>
  Effect.gen(function* () {
    const root = yield* Path.parseAbsDir(text)
    yield* Files.makeDirectory(Path.join(root, "src/empty/"))
    yield* Files.writeText(Path.join(root, "src/a.ts"), "")
    yield* Files.writeAtomic(Path.join(root, "é.txt"), "")
    yield* Files.symlink("src", Path.join(root, "link"))
    const entries = yield* Stream.runCollect(Walker.walk(root))
    return Array.from(entries, (entry) => `${entry.type} ${entry.relative}`)
  })

Effect.all({
  disk: Effect.provide(listing(resolve(mkdtempSync("tree-"))), NodeFs.layer),
  memory: Effect.provide(listing("/tree"), MemoryFs.layer()),
}).pipe(
  Effect.map((listings) => console.log(JSON.stringify(listings))),
  Effect.runPromise,
)
