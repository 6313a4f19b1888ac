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

/** Every reason of a `PathError`, with its cause and way out for when nothing more is known. */
export const reasons: Readonly<Record<Reason, string>> = {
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
