import { describe, expect, it } from "@effect/vitest"
import { FileError } from "@pathkit/driver/FileError"
import { PathError } from "@pathkit/path/PathError"
import { ProcessError } from "@pathkit/process/Process"
import { Schema } from "effect"
import * as ErrorSchema from "../src/ErrorSchema.js"

describe("FileError", () => {
  it("names the call, both paths, the cause and the errno", () => {
    const error = FileError.fromCode("ENOTEMPTY", { operation: "rename", path: "/srv/a", destination: "/srv/b" })
    expect(error.reason).toBe("NotEmpty")
    expect(String(error)).toBe("FileError: cannot rename /srv/a to /srv/b: the destination is not empty (ENOTEMPTY)")
  })

  it.each([
    ["setTimes", "cannot set the times of /a:"],
    ["temporaryFile", "cannot make a temporary file in /a:"],
    ["readLink", "cannot read the link /a: it is not a symbolic link"],
  ])("tells %s in words", (operation, words) => {
    expect(FileError.fromCode("EINVAL", { operation, path: "/a" }).message).toContain(words)
  })

  it("keeps an errno that it does not know", () => {
    for (const code of ["EWEIRD", "constructor"]) {
      expect(FileError.fromCode(code, { operation: "read", path: "/a" })).toMatchObject({ reason: "Unknown", code })
    }
  })

  it("keeps its message to one short line, and its path whole", () => {
    const path = `/two\nlines\u001b[2J${"a".repeat(10_000)}`
    const error = FileError.fromCode("ENOENT", { operation: "open", path })
    expect(error.message).toMatch(/^\P{Cc}{1,600}$/u)
    expect(error.path).toBe(path)
  })
})

describe("ErrorSchema", () => {
  it.each([
    [
      ErrorSchema.PathError,
      new PathError({ reason: "ParentSegment", input: "../a", segments: [".."], expected: "a file" }),
    ],
    [ErrorSchema.PathError, new PathError({ reason: "Empty", input: "" })],
    [ErrorSchema.FileError, FileError.fromCode("EXDEV", { operation: "rename", path: "/a", destination: "/b" })],
    [ErrorSchema.FileError, new FileError({ reason: "InvalidData", operation: "read", path: "/a", detail: "line 3" })],
    [
      ErrorSchema.ProcessError,
      new ProcessError({ reason: "Failed", program: "git", detail: "failed", code: 1, stdout: "", stderr: "no" }),
    ],
    [
      ErrorSchema.ProcessError,
      new ProcessError({ reason: "Killed", program: "git", detail: "was killed", signal: "SIGKILL" }),
    ],
  ])("brings error %# back whole through JSON", (schema, error) => {
    const decoded = Schema.decodeUnknownSync(schema)(JSON.parse(JSON.stringify(Schema.encodeSync(schema)(error))))
    expect(decoded).toBeInstanceOf(error.constructor)
    expect({ ...decoded, message: decoded.message }).toEqual({ ...error, message: error.message })
  })

  it("leaves the cause behind, and refuses an unknown reason", () => {
    const error = FileError.fromCode("EIO", { operation: "read", path: "/a", cause: new Error("secret") })
    const encoded = Schema.encodeSync(ErrorSchema.FileError)(error)
    expect(encoded).not.toHaveProperty("cause")
    expect(() => Schema.decodeUnknownSync(ErrorSchema.FileError)({ ...encoded, reason: "Tired" })).toThrow(/reason/)
  })
})
