// Module hooks that stand in for the server's /constants.js, with what the binary prints.

import { execFileSync } from "node:child_process";
import { BINARY } from "../browser/server.js";

const CONSTANTS = new URL("../../web/constants.js", import.meta.url).href;

export function resolve(specifier, context, next) {
  const is_constants =
    specifier.startsWith(".") && new URL(specifier, context.parentURL).href === CONSTANTS;
  return is_constants ? { url: CONSTANTS, shortCircuit: true } : next(specifier, context);
}

export function load(url, context, next) {
  if (url !== CONSTANTS) return next(url, context);
  const values = JSON.parse(execFileSync(BINARY, ["constants"], { encoding: "utf8" }));
  const source = Object.entries(values)
    .map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};`)
    .join("\n");
  return { format: "module", source, shortCircuit: true };
}
