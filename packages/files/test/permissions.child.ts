/** What a user who is not root meets. It runs in the working directory of whatever back end it is given. */
import * as Fixture from "@pathkit/memory/Fixture"
import * as NodeFs from "@pathkit/node/NodeFs"
import { Effect } from "effect"
import * as Files from "../src/Files.js"

const { directory, file } = Fixture

const outcome = <A, R>(call: Effect.Effect<A, { readonly reason: string }, R>) =>
  Effect.match(call, { onFailure: ({ reason }) => reason, onSuccess: (value) => value ?? "done" })

export const attempts = Effect.gen(function* () {
  yield* Fixture.write("./", {
    closed: directory({ f: "" }, { mode: 0o000 }),
    readOnly: file("old", { mode: 0o444 }),
    fixed: directory({ f: "old" }, { mode: 0o555 }),
    dropBox: directory({}, { mode: 0o300 }),
    "holder/unreadable": directory({}, { mode: 0o000 }),
  })
  const lockedTemporary = Effect.tap(Files.temporaryDirectory({ directory: "./" }), (dir) =>
    Files.copy("fixed", `${dir}fixed`),
  )
  return yield* Effect.all({
    existsUnderClosed: outcome(Files.exists("closed/f")),
    access: Effect.all([Files.isReadable("readOnly"), Files.isWritable("readOnly"), Files.isReadable("closed/f")]),
    atomicOnReadOnly: outcome(Files.writeAtomic("readOnly", "new")),
    atomicInFixed: Effect.map(Effect.flip(Files.writeAtomic("fixed/f", "new")), ({ message }) =>
      message.includes("in place"),
    ),
    atomicInDropBox: outcome(Files.writeAtomic("dropBox/f", "new")),
    copyFixed: Effect.flatMap(Files.copy("fixed", "copy"), () => Files.readText("copy/f")),
    copyClosed: Effect.all([outcome(Files.copy("closed", "part")), Files.exists("part")]),
    moveOutOfFixed: Effect.all([outcome(Files.move("fixed/f", "out")), Files.exists("out")]),
    removeFixed: outcome(Files.remove("fixed", { recursive: true, force: true })),
    removeUnreadable: outcome(Files.remove("holder", { recursive: true })),
    lockedTemporaryStays: Effect.flatMap(Effect.scoped(lockedTemporary), Files.exists),
    giveAway: outcome(Files.chown("readOnly", { uid: 1 })),
    contents: Effect.all([Files.readText("readOnly"), Files.readText("fixed/f")]),
  })
})

export const onDisk = () => Effect.provide(attempts, NodeFs.layer)
