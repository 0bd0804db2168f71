import { readFileSync } from "node:fs";
import js from "@eslint/js";
import globals from "globals";

// They are older than these checks. Every other file is linted, and must opt in to tsc.
const older = readFileSync(new URL("older-files.txt", import.meta.url), "utf8").split("\n").filter(Boolean);

const typeChecked = {
  create: (context) => ({
    Program(node) {
      if (!context.sourceCode.text.startsWith("// @ts-check\n")) {
        context.report({ node, message: "Start the file with // @ts-check, so that tsc reads it." });
      }
    },
  }),
};

export default [
  { ignores: older },
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, gettext: "readonly", ngettext: "readonly" } },
    plugins: { project: { rules: { "type-checked": typeChecked } } },
    rules: { "project/type-checked": "error", eqeqeq: "error", "prefer-const": "error", "no-var": "error" },
  },
];
