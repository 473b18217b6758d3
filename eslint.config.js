import js from "@eslint/js";
import globals from "globals";

const markup_sinks = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
  property,
  message: "Names and messages come from users' files; set textContent.",
}));

export default [
  { ignores: ["build*/", ".cache/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  {
    files: ["web/**/*.js"],
    languageOptions: { globals: globals.browser },
    rules: { "no-restricted-properties": ["error", ...markup_sinks] },
  },
  {
    // Tests and benchmarks run in Node and hand functions to a browser.
    files: ["{tests,bench}/**/*.{js,mjs}"],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
  },
];
