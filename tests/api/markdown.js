// Finds the repository's Markdown pages, and tells their prose from their code.

import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";

/** A code span or a fenced block. It ends with as many backticks as it starts with. */
export const CODE = /(?<ticks>`+)(?<code>[^`].*?)\k<ticks>/gs;

/** The text of each page, by its path in `root`. */
export function read_pages(root) {
  const names = [".", "docs"].flatMap((folder) =>
    readdirSync(path.join(root, folder)).map((name) => path.join(folder, name)),
  );
  const pages = names.filter((name) => name.endsWith(".md"));
  return new Map(pages.map((page) => [page, readFileSync(path.join(root, page), "utf8")]));
}

export function without_fenced_blocks(text) {
  return text.replace(/^ *```.*?^ *```$/gms, "");
}

/**
 * Replaces each match of `pattern` that does not lie inside code, where a page may quote a marker.
 * `replace` gets the match's named groups.
 */
export function replace_in_prose(text, pattern, replace) {
  const either = new RegExp(`(?<found>${pattern.source})|${CODE.source}`, "gs");
  return text.replace(either, (whole, ...rest) => {
    const groups = rest.at(-1);
    return groups.found === undefined ? whole : replace(groups);
  });
}
