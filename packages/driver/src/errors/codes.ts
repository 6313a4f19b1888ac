import type { Reason } from "./reasons.js"

const known = {
  E2BIG: ["TooLarge", "an argument is too long"],
  EACCES: [
    "PermissionDenied",
    "this user lacks permission; check its mode and owner, and those of the directories above it",
  ],
  EAGAIN: ["Busy", "it is not available just now; try again"],
  EBADF: ["InvalidArgument", "the handle is closed, or was not opened for this"],
  EBUSY: ["Busy", "it is in use, or is a root or a mount point"],
  ECANCELED: ["Unknown", "the call was cancelled"],
  EDQUOT: ["NoSpace", "this user's disk quota is used up; free some space"],
  EEXIST: ["AlreadyExists", "something of that name already exists"],
  EFAULT: ["Unknown", "the system call was given a bad address"],
  EFBIG: ["TooLarge", "the file would be larger than this filesystem allows"],
  EILSEQ: ["InvalidName", "this filesystem refuses the bytes of that name"],
  EINTR: ["Unknown", "a signal interrupted the call; try again"],
  EINVAL: ["InvalidArgument", "the call makes no sense for these arguments"],
  EIO: ["Unknown", "the device reported an input or output error"],
  EISDIR: ["IsADirectory", "it is a directory, where a file is needed"],
  ELOOP: ["Loop", "its symbolic links form a loop, or too long a chain"],
  EMFILE: ["TooManyOpenFiles", "this process has too many files open; lower the concurrency, or raise the limit"],
  EMLINK: ["TooLarge", "it has as many hard links as this filesystem allows"],
  ENAMETOOLONG: ["InvalidName", "the path or one of its names is too long for this filesystem"],
  ENFILE: ["TooManyOpenFiles", "the system has too many files open"],
  ENODEV: ["Unknown", "there is no such device"],
  ENOENT: ["NotFound", "there is no such file or directory"],
  ENOLCK: ["Busy", "no lock is available"],
  ENOMEM: ["Unknown", "the system is out of memory"],
  ENOSPC: ["NoSpace", "the disk is full; free some space"],
  ENOSYS: ["Unsupported", "this system does not offer the call"],
  ENOTCONN: ["Unknown", "the filesystem has lost its connection"],
  ENOTDIR: ["NotADirectory", "a name that must be a directory is not one"],
  ENOTEMPTY: ["NotEmpty", "the directory is not empty"],
  ENOTSUP: ["Unsupported", "this filesystem does not support it"],
  ENXIO: ["Unknown", "there is no such device or address"],
  EOPNOTSUPP: ["Unsupported", "this filesystem does not support it"],
  EOVERFLOW: ["TooLarge", "a value is too large for the system to report"],
  EPERM: ["PermissionDenied", "the system does not permit this user to do that"],
  EPIPE: ["Unknown", "nothing reads from the other end of the pipe"],
  EROFS: ["ReadOnly", "the filesystem is read-only"],
  ESPIPE: ["InvalidArgument", "it is a pipe or a device, which has no positions"],
  ESTALE: ["Unknown", "the network filesystem no longer knows this handle; open it again"],
  ETIMEDOUT: ["Unknown", "the filesystem did not answer in time"],
  ETXTBSY: ["Busy", "it is a program that is running"],
  EXDEV: ["CrossDevice", "the two are on different devices; Files.move and Files.copy can cross them"],
} as const satisfies Record<string, readonly [Reason, string]>

/** The name of an errno. */
export type Code = keyof typeof known

/** Each errno that a filesystem is known to give: its reason, and what it means in words. */
export const codes: Readonly<Record<Code, readonly [Reason, string]>> = known

export const isCode = (text: unknown): text is Code => typeof text === "string" && Object.hasOwn(codes, text)
