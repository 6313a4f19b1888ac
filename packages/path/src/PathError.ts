import * as Data from "effect/Data"
import { oneLine, quote } from "./path/quote.js"

/** Why text was refused. */
export type Reason =
  | "Empty"
  | "TooLong"
  | "NotAbsolute"
  | "NotRelative"
  | "NotAFile"
  | "ParentSegment"
  | "IllegalCharacter"
  | "ReservedName"
  | "DriveRelative"
  | "MissingDrive"
  | "IncompleteRoot"
  | "InvalidExtension"
  | "InvalidUrl"
  | "InvalidPattern"
  | "NotPortable"

/** What a `PathError` is made from. */
export interface Fields {
  readonly reason: Reason
  /** The text that was refused, whole and as it was given. */
  readonly input: string
  /** Every segment at fault, in order. None where the fault lies with the text as a whole. */
  readonly segments?: ReadonlyArray<string> | undefined
  /** What the text should have been, such as `"an absolute file"`. */
  readonly expected?: string | undefined
  /** The cause and the way out, where more is known than `reason` tells. */
  readonly detail?: string | undefined
}

const details: Readonly<Record<Reason, string>> = {
  Empty: 'it is empty. Write "." for the current directory.',
  TooLong: "it is over 32,767 characters. Use a shorter one.",
  NotAbsolute: "it does not start at a root. Use Path.resolveFile or Path.resolveDir to start it at a directory.",
  NotRelative: "it starts at a root. Leave the root out, or parse it as absolute and use Path.relativeTo.",
  NotAFile: "it can only name a directory. End it with a file's name, or parse it as a directory.",
  ParentSegment: 'it holds "..". Use Path.resolveFile or Path.resolveDir to allow that.',
  IllegalCharacter: "it holds a character that no name can. Remove it, or use Path.safeName.",
  ReservedName: "it holds a name that the system reserves. Choose another, or use Path.safeName.",
  DriveRelative: 'it depends on the current directory of a drive. Put a separator after the colon, as in "C:/".',
  MissingDrive: 'it starts at a root but names no drive. Put one before it, as in "C:/".',
  IncompleteRoot: 'its root is incomplete. Write a host and a share, as in "//host/share/", or a drive, as in "C:/".',
  InvalidExtension: 'it is empty, ends in a dot or holds a separator. Write one such as ".txt".',
  InvalidUrl: 'it names no local file. Write one such as "file:///etc/hosts".',
  InvalidPattern: "it cannot be compiled. Put a backslash before each character that is meant literally.",
  NotPortable: "some systems refuse a name in it. Use Path.safeName to make one that all accept.",
}

const subjects: Readonly<Partial<Record<Reason, string>>> = {
  InvalidExtension: "an extension",
  InvalidUrl: "a file URL",
  InvalidPattern: "a valid pattern",
  NotPortable: "portable",
}

const describe = ({ detail, expected, input, reason }: Fields): string =>
  oneLine(`${quote(input)} is not ${expected ?? subjects[reason] ?? "a path"}: ${detail ?? details[reason]}`)

/**
 * Text that is not the path, name, extension, URL or pattern that it should be. Branch on `reason`; show `message`,
 * which is one short line whatever the input holds.
 *
 * @example
 * new PathError({ reason: "InvalidPattern", input: "[a", detail: 'its "[" is never closed.' }).message
 */
export class PathError
  extends /* @__PURE__ */ Data.TaggedError("PathError")<Fields & { readonly segments: ReadonlyArray<string> }>
{
  constructor(fields: Fields) {
    super({ ...fields, segments: fields.segments ?? [] })
    Object.defineProperty(this, "message", { value: describe(fields), writable: true, configurable: true })
  }
}
