/** The calls that the test kit sees. */
import type { Operation } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import * as Calls from "@pathkit/driver/port/calls"

/**
 * The extensions that no primitives can stand for, each with the primitive that is most like it. The others only save
 * time, and are hidden as the shortcuts are.
 */
export const kept: Readonly<Record<Kept, Operation>> = {
  startUpload: "open",
  finishUpload: "rename",
  signUrl: "access",
  abilities: "access",
}

export type Kept = "startUpload" | "finishUpload" | "signUrl" | "abilities"

export const isKept = (name: unknown): name is Kept => typeof name === "string" && Object.hasOwn(kept, name)

export type Call = Calls.Call<Operation | Kept>

export const primitiveOf = ({ operation }: Call): Operation => (isKept(operation) ? kept[operation] : operation)

export const pathsOf: (call: Call) => ReadonlyArray<string> = Calls.pathsOf

/** The error that a back end would give for `call`. */
export const errorFor = (call: Call, code: string): FileError => FileError.fromCode(code, Calls.subjectOf(call))
