/** The casts that make a brand. The caller vouches that the text is in canonical spelling. */
import type { AbsDir, AbsFile, Any, Name, RelDir, RelFile } from "./types.js"

export const asAbsFile = (text: string): AbsFile => text as AbsFile
export const asAbsDir = (text: string): AbsDir => text as AbsDir
export const asRelFile = (text: string): RelFile => text as RelFile
export const asRelDir = (text: string): RelDir => text as RelDir
export const asName = (text: string): Name => text as Name

/** For a result whose type follows that of an argument. */
export const asPath = <P extends Any | Name>(text: string): P => text as P
