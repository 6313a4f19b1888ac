/** Telling files apart. Some network shares give every file the inode number 0, and an unknown identity equals nothing. */
import type { Stat } from "./values.js"

/** Its `identity`, unless that is made of an inode number of 0. A back end without inodes may have a real one. */
export const identityOf = ({ identity, ino }: Stat): string | undefined =>
  ino === 0 && /(?:^|:)0?$/.test(identity) ? undefined : identity

/** Whether both are known to be one file. */
export const isSameFile = (one: Stat | undefined, other: Stat | undefined): boolean =>
  one !== undefined && one.identity === other?.identity && identityOf(one) !== undefined
