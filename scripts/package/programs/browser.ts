import { Effect, Stream } from "effect"
import { Files, Path, Walker } from "effect-pathkit"
import { MemoryFs } from "effect-pathkit/memory"

Effect.gen(function* () {
  const root = yield* Path.parseAbsDir("/site")
  yield* Files.writeAtomic(Path.join(root, "b.txt"), "grüße")
  yield* Files.copy(Path.join(root, "a/"), Path.join(root, "c/"))
  const files = yield* Stream.runCollect(Walker.files(root, { ignore: ["*.log"] }))
  const lines = yield* Effect.forEach(files, (file) => Effect.map(Files.readText(file), (text) => `${file}=${text}`))
  yield* Files.writeText("/korean.txt", "똠", { encoding: "windows-949" })
  const koi8 = yield* Effect.flatMap(Files.writeBytes("/koi8.txt", Uint8Array.of(0xae)), () =>
    Files.readText("/koi8.txt", { encoding: "koi8-u" }),
  )
  document.title = [...lines, koi8, yield* Files.hash("/korean.txt", { algorithm: "md5" })].join(" ")
}).pipe(Effect.provide(MemoryFs.layer({ "/site/a/one.txt": "1", "/site/debug.log": "" })), Effect.runPromise)
