import { describe, expect } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import { environmentOf, servers } from "@pathkit/harness/s3/servers"
import { temporaryDirectory } from "@pathkit/harness/temporaryDirectory"
import * as Fixture from "@pathkit/memory/Fixture"
import * as NodeFs from "@pathkit/node/NodeFs"
import * as Mount from "@pathkit/wrappers/Mount"
import { Effect, Layer } from "effect"
import { execFile } from "node:child_process"
import { promisify } from "node:util"
import { MiB, noise, testOn } from "./scene.js"

const tree = { "a b+é&%20#.txt": "odd", "d/e/f": "deep", "d/zero": "", empty: {} }

describe.each(servers)("on $name", (server) => {
  /** `body` gets a directory on disk that holds `from/`, beside the store at `/s3`. */
  const test = (name, body) =>
    testOn(server)(name, {}, function* ({ layer, options }) {
      const root = yield* temporaryDirectory
      const rclone = (...args) =>
        Effect.promise(() => promisify(execFile)("rclone", args, { cwd: root, env: environmentOf(server) }))
      const program = Effect.gen(function* () {
        yield* Fixture.write(root, { from: tree })
        yield* Files.writeBytes(`${root}from/large`, noise(9 * MiB))
        yield* body(root, `s3:${options.bucket}/${options.prefix}/site`, rclone)
        expect(yield* Files.hash(`${root}to/large`)).toBe(yield* Files.hash(`${root}from/large`))
        yield* Files.remove(`${root}to/large`)
        expect(yield* Fixture.read(`${root}to`)).toEqual(tree)
      })
      yield* Effect.provide(program, Layer.provide(Mount.layer({ "/s3": layer }), NodeFs.layer))
    })
  const withEmpty = ["--create-empty-src-dirs", "--s3-directory-markers"]

  test("rclone reads what we wrote", function* (root, remote, rclone) {
    yield* Files.mirror(`${root}from`, "/s3/site")
    yield* rclone("check", "from", remote)
    yield* rclone("copy", remote, "to", ...withEmpty)
  })

  test("we read what rclone wrote, and find nothing to copy over it", function* (root, remote, rclone) {
    yield* rclone("copy", "from", remote, ...withEmpty, "--s3-upload-cutoff=5M")
    yield* Files.mirror("/s3/site", `${root}to`)
    expect(yield* Files.mirror(`${root}from`, "/s3/site", { delete: true })).toMatchObject({
      unchanged: 4,
      removed: [],
    })
  })
})
