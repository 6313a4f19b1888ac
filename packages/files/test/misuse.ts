/** Each line that ends in a comment must not compile, and the compiler must say those words. */
import * as Path from "@pathkit/path/Path"
import * as Process from "@pathkit/process/Process"
import * as Walker from "@pathkit/walk/Walker"
import * as Confine from "@pathkit/wrappers/Confine"
import * as Files from "../src/Files.js"

declare const root: Path.AbsDir
declare const file: Path.AbsFile
declare const relDir: Path.RelDir
declare const relFile: Path.RelFile
declare const name: Path.Name
declare const text: string

Files.list(Path.join(root, "uploads")) // this is a file, but a directory is wanted: give its literal a final /
Files.list(Path.join(root, name)) // Path.joinDir
Files.readText(root) // this is a directory, but a file is wanted: drop the final /
Files.copy(root, file) // this is a file, but a directory is wanted
Files.move(file, root) // this is a directory, but a file is wanted
Files.withCwd(file) // this is a file, but a directory is wanted
Files.temporaryFile({ directory: file }) // this is a file, but a directory is wanted
Walker.findUp(root, "a", { stopAt: file }) // this is a file, but a directory is wanted
Confine.layer(file) // this is a file, but a directory is wanted
Process.run(root) // this is a directory, but a file is wanted
Process.run("ls", [], { cwd: file }) // this is a file, but a directory is wanted
Path.join(file, "a") // a directory is wanted, not a file or text: give its literal a final /
Path.join(text, "a") // Path.parseDir
Path.join(root, file) // this path is absolute, but a relative one is wanted
Path.join(root, relFile, "a") // this is a file, but a directory is wanted
Path.join(root, "a", text) // this text is not a literal
Path.join(root, "a", "..", "b") // a typed path cannot hold '..'
Path.joinDir(root, name, text) // this text is not a literal
Path.joinDir(root, relFile) // this is a file, but a directory is wanted
Path.extension(root) // a file is wanted, not a directory or text
Path.directory(root) // a file is wanted, not a directory or text
Path.replaceExtension(root, "js") // a file is wanted, not a directory or text
Path.relativeTo(file, file) // a directory is wanted, not a file or text
Path.isInside(file, file) // a directory is wanted, not a file or text
Path.resolveFile(relDir, text) // an absolute directory is wanted
Path.toFileUrl(relFile) // an absolute path is wanted, not a relative one
Path.name(text) // a typed path is wanted, not plain text: parse it
