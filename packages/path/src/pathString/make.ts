import { dual } from "effect/Function"
import { dotted, extensionLength, extensionsLength, splitEnd } from "../path/dots.js"
import type { Rules } from "../path/types.js"
import type { Edit, PathString } from "./functions.js"
import { equals, isAbsolute, makeRelative, normalize } from "./meaning.js"
import * as Pieces from "./pieces.js"
import { joinSearchPath, searchPathSeparator, splitSearchPath } from "./searchPath.js"
import { makeValid } from "./validity.js"

const edit = (body: (path: string, text: string) => string): Edit => dual(2, body)

export const make = (rules: Rules): PathString => {
  const glue = (left: string, right: string): string => Pieces.glue(left, right, rules)
  const splitDrive = (path: string): [string, string] => Pieces.splitDrive(path, rules)
  const splitFileName = (path: string): [string, string] => Pieces.splitFileName(path, rules)
  const takeFileName = (path: string): string => splitFileName(path)[1]
  const dropFileName = (path: string): string => splitFileName(path)[0]
  const splitExtension = (path: string): [string, string] => splitEnd(path, extensionLength(takeFileName(path)))
  const splitExtensions = (path: string): [string, string] => splitEnd(path, extensionsLength(takeFileName(path)))
  const replaceFileName = (path: string, name: string): string => glue(dropFileName(path), name)
  const addExtension = (path: string, extension: string): string =>
    replaceFileName(path, takeFileName(path) + dotted(extension))

  return {
    separator: Pieces.separatorOf(rules),
    separators: rules === "windows" ? ["\\", "/"] : ["/"],
    isSeparator: (character) => Pieces.isSeparator(character, rules),
    searchPathSeparator: searchPathSeparator(rules),
    executableExtension: rules === "windows" ? ".exe" : "",

    splitExtension,
    takeExtension: (path) => splitExtension(path)[1],
    dropExtension: (path) => splitExtension(path)[0],
    addExtension: edit(addExtension),
    replaceExtension: edit((path, extension) => addExtension(splitExtension(path)[0], extension)),
    hasExtension: (path) => splitExtension(path)[1] !== "",

    splitExtensions,
    takeExtensions: (path) => splitExtensions(path)[1],
    dropExtensions: (path) => splitExtensions(path)[0],
    replaceExtensions: edit((path, extension) => addExtension(splitExtensions(path)[0], extension)),

    splitDrive,
    joinDrive: (drive, rest) => (Pieces.isSeparator(rest[0], rules) ? drive + rest : glue(drive, rest)),
    takeDrive: (path) => splitDrive(path)[0],
    dropDrive: (path) => splitDrive(path)[1],
    hasDrive: (path) => splitDrive(path)[0] !== "",
    isDrive: (path) => path !== "" && splitDrive(path)[1] === "",

    splitFileName,
    takeFileName,
    dropFileName,
    replaceFileName: edit(replaceFileName),
    takeBaseName: (path) => takeFileName(path).slice(0, -splitExtension(path)[1].length || undefined),
    replaceBaseName: edit((path, name) => replaceFileName(path, name + splitExtension(path)[1])),
    takeDirectory: (path) => Pieces.dropTrailingSeparator(dropFileName(path), rules) || ".",
    replaceDirectory: edit((path, directory) => glue(directory, takeFileName(path))),

    combine: (left, right) => Pieces.joinPath([left, right], rules),
    joinPath: (parts) => Pieces.joinPath(parts, rules),
    splitPath: (path) => Pieces.splitPath(path, rules),
    splitDirectories: (path) => Pieces.splitDirectories(path, rules),

    hasTrailingSeparator: (path) => Pieces.hasTrailingSeparator(path, rules),
    addTrailingSeparator: (path) => Pieces.addTrailingSeparator(path, rules),
    dropTrailingSeparator: (path) => Pieces.dropTrailingSeparator(path, rules),

    normalize: (path) => normalize(path, rules),
    equals: (a, b) => equals(a, b, rules),
    makeRelative: (root, path, options) => makeRelative(root, path, options?.allowParent === true, rules),
    isAbsolute: (path) => isAbsolute(path, rules),
    isRelative: (path) => !isAbsolute(path, rules),
    isValid: (path) => makeValid(path, rules) === path,
    makeValid: (path) => makeValid(path, rules),

    splitSearchPath: (text) => splitSearchPath(text, rules),
    joinSearchPath: (entries) => joinSearchPath(entries, rules),
  }
}
