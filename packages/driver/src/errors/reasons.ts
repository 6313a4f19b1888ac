/** Every reason of a `FileError`, with its words for when there is no errno to say more. */
export const reasons = {
  NotFound: "there is no such file or directory",
  AlreadyExists: "something of that name already exists",
  PermissionDenied: "this user lacks permission",
  NotADirectory: "a name that must be a directory is not one",
  IsADirectory: "it is a directory, where a file is needed",
  NotEmpty: "the directory is not empty",
  Loop: "its symbolic links form a loop",
  NoSpace: "the disk is full",
  ReadOnly: "the filesystem is read-only",
  CrossDevice: "the two are on different devices",
  InvalidName: "this filesystem refuses the name",
  InvalidArgument: "the call makes no sense for these arguments",
  InvalidData: "the contents are not what was expected",
  TooLarge: "it is too large",
  TooManyOpenFiles: "too many files are open",
  Busy: "it is in use",
  Escape: "it leads outside the directory that this program is confined to",
  Unsupported: "this back end does not support it",
  Unknown: "the filesystem failed",
} as const

/** Why a call failed, in terms that are the same on every system. */
export type Reason = keyof typeof reasons
