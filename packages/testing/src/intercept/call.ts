/** A call of a driver, as data. */
import type { Operation, Primitives } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"

/** The name of a primitive, with the arguments that it takes. */
export type Call = { [K in Operation]: { readonly operation: K; readonly args: Parameters<Primitives[K]> } }[Operation]

/** The paths that a call touches. A handle stands for the path that it opened; a link's target is only text. */
export const pathsOf = (call: Call): readonly [string, ...Array<string>] => {
  if (call.operation === "rename" || call.operation === "link") return call.args
  if (call.operation === "symlink") return [call.args[1]]
  const [first] = call.args
  return [typeof first === "string" ? first : first.path]
}

/** The error that a back end would give for `call`. */
export const errorFor = (call: Call, code: string): FileError => {
  const [path, second] = pathsOf(call)
  const destination = call.operation === "symlink" ? call.args[0] : second
  return FileError.fromCode(code, { operation: call.operation, path, ...(destination ? { destination } : {}) })
}
