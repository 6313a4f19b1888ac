import js from "@eslint/js"
import { builtinModules } from "node:module"
import tseslint from "typescript-eslint"
import { noCircles } from "./scripts/lint/noCircles.js"
import { workspaces } from "./scripts/workspaces.js"

const restrict = (files, patterns) => ({ files, rules: { "no-restricted-imports": ["error", { patterns }] } })

const only = (allowed) => ({
  regex: `^@pathkit/(?!(${allowed.join("|")})/)`,
  message: `Imports point one way: this workspace may use ${allowed.join(", ")}.`,
})
const noClimbing = {
  regex: "^\\.\\./(.*/)?(src|test|dist)/",
  message: "Reach another workspace by its name, not by a relative path.",
}
const noNode = {
  regex: `^(node:|(${builtinModules.join("|")})$|@effect/platform-node)`,
  message: "Only packages/node may use Node: the rest also runs in a browser.",
}
const noAws = { regex: "^@(aws-sdk|smithy)/", message: "Only packages/s3 may use the AWS SDK: it is an optional peer." }
const noBarrel = {
  regex: "^(effect4?|@effect/platform|effect-pathkit(/.*)?)$",
  message: 'Import one module, as in "effect/Effect": a barrel loads them all.',
}
const noEffect4 = { regex: "^effect4/", message: "What differs in Effect 4 belongs in the seam." }

const library = [...workspaces, "seam-v3", "seam-v4"]
const sourceOf = (workspace) => `packages/${workspace}/src/**`

export default tseslint.config(
  { ignores: ["dist", "docs/reference"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }] } },
  {
    files: [sourceOf("*"), "scripts/**/*.ts"],
    ignores: [sourceOf("harness")],
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "no-restricted-syntax": [
        "error",
        {
          selector:
            "ExportNamedDeclaration > VariableDeclaration > VariableDeclarator:not([id.typeAnnotation], [init.type=/Function|Literal$|TSAsExpression/])",
          message: "Give an exported constant an explicit type.",
        },
      ],
    },
  },
  {
    files: [sourceOf("*")],
    plugins: { pathkit: { rules: { "no-circles": noCircles } } },
    rules: { "pathkit/no-circles": "error" },
  },
  ...workspaces.map((workspace, index) =>
    restrict(
      [sourceOf(workspace)],
      [only(["seam", ...workspaces.slice(0, index)]), noClimbing, noBarrel, noEffect4].concat(
        workspace === "node" ? [] : [noNode],
        workspace === "s3" ? [] : [noAws],
      ),
    ),
  ),
  restrict(
    [sourceOf("seam-*")],
    [{ regex: "^@pathkit/", message: "The seam imports no other workspace." }, noClimbing, noBarrel, noNode],
  ),
  {
    files: library.filter((workspace) => workspace !== "node").map(sourceOf),
    rules: { "no-restricted-globals": ["error", "Buffer", "process", "require", "setImmediate", "global"] },
  },
  restrict(
    [sourceOf("{examples,bench}")],
    [{ regex: "^@pathkit/", message: 'Use the public entries of "effect-pathkit", as a user would.' }, noClimbing],
  ),
)
