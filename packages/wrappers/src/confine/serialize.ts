import type { Driver } from "@pathkit/driver/Driver"
import type { Lock } from "./lock.js"

/**
 * `driver`, with each call that takes a path under `lock` from its check to its end. A checked path holds no link, and
 * only three calls can put one in it: `symlink`, `link` of a link, and `rename` of a link or of a directory with one.
 */
export const serialize = (driver: Driver, { exclusive, shared }: Lock): Driver => {
  const { copyFile, readFile, writeFile } = driver
  return {
    ...driver,
    rename: (from, to) => exclusive(driver.rename(from, to)),
    link: (existing, path) => exclusive(driver.link(existing, path)),
    symlink: (target, path) => exclusive(driver.symlink(target, path)),

    open: (path, options) => shared(driver.open(path, options)),
    stat: (target) => (typeof target === "string" ? shared(driver.stat(target)) : driver.stat(target)),
    lstat: (path) => shared(driver.lstat(path)),
    list: (path) => shared(driver.list(path)),
    listMany: (paths) => shared(driver.listMany(paths)),
    readLink: (path) => shared(driver.readLink(path)),
    realPath: (path) => shared(driver.realPath(path)),
    access: (path, access) => shared(driver.access(path, access)),
    makeDirectory: (path, mode) => shared(driver.makeDirectory(path, mode)),
    removeDirectory: (path) => shared(driver.removeDirectory(path)),
    unlink: (path) => shared(driver.unlink(path)),
    chmod: (target, mode) => shared(driver.chmod(target, mode)),
    chown: (target, owner, options) => shared(driver.chown(target, owner, options)),
    utimes: (target, times, options) => shared(driver.utimes(target, times, options)),
    readFile: readFile && ((path, limit) => shared(readFile(path, limit))),
    writeFile: writeFile && ((path, bytes, options) => shared(writeFile(path, bytes, options))),
    copyFile: copyFile && ((from, to) => shared(copyFile(from, to))),
  }
}
