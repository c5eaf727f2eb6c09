import js from "@eslint/js";
import globals from "globals";
import ts from "typescript-eslint";

// Imports point one way, and the lower layers do no I/O.
const forbid = (layer, folders, modules = []) => ({
  files: [`host/${layer}/**`],
  rules: {
    "no-console": "error",
    "no-restricted-imports": ["error", { paths: modules, patterns: folders.map((name) => `../**/${name}/*`) }],
  },
});
const io = ["node:fs", "node:fs/promises", "node:net", "node:dgram", "node:child_process"];

export default ts.config(
  { ignores: ["dist", "**/build"] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: "error", "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }] },
  },
  {
    files: ["host/**/*.ts", "assembly/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  // AssemblyScript has 64-bit literals, and its == is the strict comparison.
  { files: ["assembly/**", "tests/**/*.ts"], rules: { eqeqeq: "off", "no-loss-of-precision": "off" } },
  forbid("runtime", ["network", "sim", "study", "report", "live", "cli"], io),
  forbid("network", ["sim", "study", "report", "live", "cli"], io),
  forbid("sim", ["study", "report", "live", "cli"], io),
  forbid("study", ["report", "live", "cli"]),
  forbid("report", ["live", "cli"]),
  forbid("live", ["sim", "study", "report", "cli"]),
);
