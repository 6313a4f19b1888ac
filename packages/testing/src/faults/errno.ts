import { type Code, isCode } from "@pathkit/driver/errors/codes"

// The rest of POSIX, and what Linux and macOS add. A network or FUSE filesystem can give any of them.
// prettier-ignore
const rare = [
  "EADDRINUSE", "EADDRNOTAVAIL", "EAFNOSUPPORT", "EALREADY", "EAUTH", "EBADFD", "EBADMSG", "ECHILD", "ECOMM",
  "ECONNABORTED", "ECONNREFUSED", "ECONNRESET", "EDEADLK", "EDESTADDRREQ", "EDOM", "EFTYPE", "EHOSTDOWN",
  "EHOSTUNREACH", "EIDRM", "EINPROGRESS", "EISCONN", "EKEYEXPIRED", "EKEYREJECTED", "EKEYREVOKED", "EMEDIUMTYPE",
  "EMSGSIZE", "EMULTIHOP", "ENETDOWN", "ENETRESET", "ENETUNREACH", "ENOATTR", "ENOBUFS", "ENODATA", "ENOEXEC", "ENOKEY",
  "ENOLINK", "ENOMEDIUM", "ENOMSG", "ENONET", "ENOPROTOOPT", "ENOSR", "ENOSTR", "ENOTBLK", "ENOTRECOVERABLE",
  "ENOTSOCK", "ENOTTY", "EOWNERDEAD", "EPROTO", "EPROTONOSUPPORT", "EPROTOTYPE", "ERANGE", "EREMOTE", "EREMOTEIO",
  "ESHUTDOWN", "ESOCKTNOSUPPORT", "ESRCH", "ETIME", "EUCLEAN", "EUNATCH", "EUSERS", "EWOULDBLOCK",
] as const

/** The name of an errno, such as `"ENOSPC"`. */
export type Errno = Code | (typeof rare)[number]

export const isErrno = (text: unknown): text is Errno => isCode(text) || rare.some((code) => code === text)
