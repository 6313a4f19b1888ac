/** What Amazon's service does and the local servers do not, played between the SDK and MinIO. */
import { describe, expect } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import { minio } from "@pathkit/harness/s3/servers"
import * as Walker from "@pathkit/walk/Walker"
import { Effect, Stream } from "effect"
import { reasonOf, testOn } from "./scene.js"

const test = testOn(minio)

const answer = (httpStatusCode: number, name: string) =>
  Object.assign(new Error(name), { name, $metadata: { httpStatusCode, attempts: 1 } })

const walked = (options?) =>
  Effect.map(Stream.runCollect(Walker.walk("/", options)), (entries) => [...entries].map((entry) => entry.relative))

describe("a listing", () => {
  test("may have short and empty pages", { "a/b/c": "", "a/b/d": "", "a/e/": "", "f/g": "" }, function* (store) {
    store.intercept(async ({ input, name }, send) => {
      if (name !== "ListObjectsV2") return send()
      const token = input.ContinuationToken ?? ""
      if (!token.startsWith("!")) return { IsTruncated: true, NextContinuationToken: `!${token}` }
      return send({ ...input, MaxKeys: 1, ContinuationToken: token.slice(1) || undefined })
    })
    expect(yield* walked()).toEqual(["a/", "a/b/", "a/b/c", "a/b/d", "a/e/", "f/", "f/g"])
    expect(yield* reasonOf(Files.remove("/a"))).toBe("NotEmpty")
    yield* Files.remove("/a", { recursive: true })
    expect(yield* Effect.promise(() => store.raw.keys())).toEqual(["f/g"])
  })

  /** MinIO refuses such keys, so they are stored under other names, which each listing turns into them. */
  const withOddKeys = (store): void =>
    store.intercept(async ({ name }, send) => {
      const output = await send()
      const odd = (key: string): string => key.replace("EMPTY", "").replace("DOTS", "..").replace("TWIN", "")
      for (const one of name === "ListObjectsV2" ? (output.Contents ?? []) : []) one.Key = odd(one.Key)
      for (const one of output.CommonPrefixes ?? []) one.Prefix = odd(one.Prefix)
      return output
    })
  const odd = { "p/q/EMPTY/x": "", "p/q/DOTS/y": "", "p/q/both": "", "p/q/bothTWIN/z": "", "p/q/ok": "", "p/r": "" }

  test("gives to onError each key that is no path, or both a file and a directory", odd, function* (store) {
    withOddKeys(store)
    const errors: Array<string> = []
    const onError = (error) => Effect.sync(() => void errors.push(`${error.reason}: ${error.detail}`))
    expect(yield* walked({ onError })).toEqual(["p/", "p/q/", "p/q/both", "p/q/ok", "p/r"])
    expect(errors).toEqual([
      expect.stringMatching(/^InvalidName: .*"" cannot be part of a path/),
      expect.stringMatching(/^InvalidName: .*"\.\." cannot be part of a path/),
      expect.stringMatching(/^InvalidName: .*"both" is both a file and a directory/),
    ])
  })

  test("with such keys leads no copy, mirror, move or removal outside", odd, function* (store) {
    withOddKeys(store)
    for (const transfer of [Files.copy, Files.mirror, Files.move]) {
      expect(yield* reasonOf(transfer("/p/q", `/p/to${store.requests.length}`))).toBe("InvalidName")
    }
    expect(yield* reasonOf(Files.remove("/p/q", { recursive: true }))).toBe("InvalidName")
    expect(yield* Files.exists("/p/r")).toBe(true)
    expect(JSON.stringify(store.requests.map(({ input }) => input))).not.toMatch(/\/\.\.|\/\//)
  })
})

test("a batch delete reports a key's failure inside a success", { "d/a": "", "d/b": "" }, function* (store) {
  const Errors = [{ Key: store.raw.at("d/b").Key, Code: "AccessDenied", Message: "Access Denied" }]
  store.intercept(async ({ name }, send) => (name === "DeleteObjects" ? { Errors } : send()))
  const error = yield* Effect.flip(Files.remove("/d", { recursive: true }))
  expect(error).toMatchObject({ reason: "PermissionDenied", path: "/d/b" })
})

test("a conditional write that is answered 409 is sent again", {}, function* (store) {
  let conflicts = 2
  store.intercept(({ name }, send) =>
    name === "PutObject" && conflicts-- > 0 ? Promise.reject(answer(409, "ConditionalRequestConflict")) : send(),
  )
  yield* Files.writeText("/f", "text", { exclusive: true })
  expect(yield* Files.readText("/f")).toBe("text")
})

test("If-Match on a key that has just gone is 404, and brings no file back", { f: "old" }, function* (store) {
  store.intercept(async ({ input }, send) => {
    if (!input.IfMatch || !input.Body) return send()
    await Effect.runPromise(Effect.provide(Files.remove("/f"), store.layer))
    throw answer(404, "NoSuchKey")
  })
  expect(yield* reasonOf(Files.modify("/f", () => "new"))).toBe("NotFound")
})

test(
  "without the right to list, a file is read, and a missing one is not taken for absent",
  { f: "x" },
  function* (store) {
    store.intercept(({ input, name }, send) =>
      name === "ListObjectsV2" || input.Key.endsWith("no") ? Promise.reject(answer(403, "AccessDenied")) : send(),
    )
    expect(yield* Effect.provide(Files.readText("/f"), store.layer)).toBe("x")
    expect(yield* reasonOf(Files.exists("/no"))).toBe("PermissionDenied")
  },
)

test("an object above 5 GiB is copied in parts of lawful sizes", { f: "x" }, function* (store) {
  const size = 6 * 2 ** 30 + 1
  const ranges: Array<Array<number>> = []
  store.intercept(async ({ input, name }, send) => {
    if (name === "HeadObject") return { ...(await send()), ContentLength: size }
    if (name === "UploadPartCopy") ranges[input.PartNumber - 1] = input.CopySourceRange.match(/\d+/g).map(Number)
    return /Multipart|UploadPart/.test(name) ? { UploadId: "id", ETag: "tag" } : send()
  })
  yield* Files.rename("/f", "/g", { overwrite: true })
  expect(ranges.map(([start]) => start)).toEqual([0, ...ranges.slice(0, -1).map(([, end]) => end + 1)])
  expect(ranges.at(-1)![1]).toBe(size - 1)
  for (const [start, end] of ranges)
    expect(end - start).toSatisfy((length) => length > 5 * 2 ** 20 && length < 5 * 2 ** 30)
})
