/** The functions that each syntax has. */

/** A function that puts `text` into a path, called directly or in a pipe. */
export interface Edit {
  (text: string): (path: string) => string
  (path: string, text: string): string
}

/** A function that cuts a path in two. Law: the parts concatenate to the path. */
export type Split = (path: string) => readonly [string, string]

/** How `makeRelative` treats a path outside the root. */
export interface RelativeOptions {
  /** Whether the result may climb out of the root with `..`. Default: `false`. */
  readonly allowParent?: boolean | undefined
}

/** The functions for one syntax. That of Windows reads both separators, and writes `\`. */
export interface PathString {
  /** The separator that is written. */
  readonly separator: string
  /** The separators that are read. */
  readonly separators: ReadonlyArray<string>
  /** Whether `character` is one of `separators`. */
  readonly isSeparator: (character: string) => boolean
  /** `:`, or `;` on Windows. */
  readonly searchPathSeparator: string
  /** Empty, or `.exe` on Windows. */
  readonly executableExtension: string

  /** `d/a.b.c` gives `d/a.b` and `.c`. `.bashrc`, `a.`, `a.b/` and `..` have no extension. */
  readonly splitExtension: Split
  /** The last extension with its dot, or the empty text. */
  readonly takeExtension: (path: string) => string
  /** The path without its last extension. */
  readonly dropExtension: (path: string) => string
  /** Adds an extension, given with its dot or without. The empty text adds nothing. */
  readonly addExtension: Edit
  /** Drops the last extension and adds another. The empty text only drops. */
  readonly replaceExtension: Edit
  /** Whether the file name has an extension. */
  readonly hasExtension: (path: string) => boolean

  /** `a.tar.gz` gives `a` and `.tar.gz`. */
  readonly splitExtensions: Split
  /** All the extensions, or the empty text. */
  readonly takeExtensions: (path: string) => string
  /** The path without any extension. */
  readonly dropExtensions: (path: string) => string
  /** Drops all the extensions and adds another. */
  readonly replaceExtensions: Edit

  /** The drive and the rest. A drive is `/`, or on Windows `c:\`, `c:`, `\\host\share\` or `\\?\c:\`, but not `\`. */
  readonly splitDrive: Split
  /** The inverse of `splitDrive`. It adds a separator where one is missing, but not after `c:`. */
  readonly joinDrive: (drive: string, rest: string) => string
  /** The drive, or the empty text. */
  readonly takeDrive: (path: string) => string
  /** What follows the drive. */
  readonly dropDrive: (path: string) => string
  /** Whether the path starts with a drive. */
  readonly hasDrive: (path: string) => boolean
  /** Whether the path is a drive and nothing more. */
  readonly isDrive: (path: string) => boolean

  /** `d/a.txt` gives `d/` and `a.txt`. Either part may be empty. */
  readonly splitFileName: Split
  /** What follows the last separator and the drive: empty for `d/`. */
  readonly takeFileName: (path: string) => string
  /** What precedes the file name, with its separator. */
  readonly dropFileName: (path: string) => string
  /** Puts other text in place of the file name. */
  readonly replaceFileName: Edit
  /** The file name without its last extension. */
  readonly takeBaseName: (path: string) => string
  /** Puts other text in place of the base name, and keeps the last extension. */
  readonly replaceBaseName: Edit
  /** What precedes the file name, without its separator: `/a/b` for `/a/b/c` and for `/a/b/`, and `.` for `a`. */
  readonly takeDirectory: (path: string) => string
  /** The file name, in another directory. */
  readonly replaceDirectory: Edit

  /**
   * `right` as read from `left`. A right side with a drive wins, so this does not keep text inside `left`. On Windows one
   * that starts with a separator keeps only the drive of `left`, and `C:` with `a` is `C:a`.
   */
  readonly combine: (left: string, right: string) => string
  /** `combine` over a list. The empty list gives the empty text. */
  readonly joinPath: (parts: Iterable<string>) => string
  /** The drive, and each name with the separators after it. Law: the parts concatenate to the path. */
  readonly splitPath: (path: string) => ReadonlyArray<string>
  /** The drive, and each name without its separators. */
  readonly splitDirectories: (path: string) => ReadonlyArray<string>

  /** Whether the last character is a separator. */
  readonly hasTrailingSeparator: (path: string) => boolean
  /** Adds a final separator if there is none. It never makes a root: the empty text gives `./`, and `c:` gives `c:.\`. */
  readonly addTrailingSeparator: (path: string) => string
  /** Drops the final separators, but not those of a root. */
  readonly dropTrailingSeparator: (path: string) => string

  /** Drops empty and `.` names, and writes `separator` and an upper-case drive. The empty text gives `.`. Idempotent. */
  readonly normalize: (path: string) => string
  /** Whether two paths normalize alike but for a final separator, and on Windows for case and a `\\?\` prefix. */
  readonly equals: (a: string, b: string) => boolean
  /** The way from `root` to `path`: `.` if they are equal, and `path` unchanged if it is outside or no way is known. */
  readonly makeRelative: (root: string, path: string, options?: RelativeOptions) => string
  /** Whether the path depends on no current directory and no current drive. On Windows `c:a` and `\a` do. */
  readonly isAbsolute: (path: string) => boolean
  /** The opposite of `isAbsolute`. */
  readonly isRelative: (path: string) => boolean
  /** Whether the path is not empty, and the system accepts its root and its names. Length is not judged. */
  readonly isValid: (path: string) => boolean
  /** Mends what `isValid` refuses, with `_`. Laws: the result is valid, and valid text is unchanged. */
  readonly makeValid: (path: string) => string

  /** The entries of a list such as `PATH`. An empty entry is `.`; Windows drops it, and reads quotes. */
  readonly splitSearchPath: (text: string) => ReadonlyArray<string>
  /** A list such as `PATH`. Windows quotes an entry that holds `;`. POSIX has no way to write one that holds `:`. */
  readonly joinSearchPath: (entries: Iterable<string>) => string
}
