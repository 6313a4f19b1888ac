/** The process of one group, which sends what it finds to `main.ts`. */
import type { Groups } from "./group.js"

const [file, name] = process.argv.slice(2)
const { groups }: { readonly groups: Groups } = await import(file)
for await (const found of groups[name]()) await new Promise((sent) => process.send!(found, sent))
process.exit()
