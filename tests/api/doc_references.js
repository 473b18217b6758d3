// Finds the links and the paths in a page of the docs that lead nowhere.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { CODE, without_fenced_blocks } from "./markdown.js";

/** The top-level names that a clone need not have. */
const UNTRACKED = /^(build|node_modules|\.(?!ci$))/;
/** In `server/sculpt/brush/NAME.cpp` or `tests/api/*_test.js`. */
const PLACEHOLDER = /(?<![A-Za-z])[A-Z]{2,}(?![A-Za-z])|[^\w./-]/;

/** The anchors that GitHub gives to a page's headings. A repeated heading gets a number. */
function anchors_of(text) {
  const anchors = new Set();
  for (const [, heading] of without_fenced_blocks(text).matchAll(/^#+ (.*)$/gm)) {
    const words = heading.toLowerCase().replace(/[^\p{L}\p{N}_ -]/gu, "");
    const first = words.replaceAll(" ", "-");
    let anchor = first;
    for (let count = 1; anchors.has(anchor); count++) anchor = `${first}-${count}`;
    anchors.add(anchor);
  }
  return anchors;
}

/** The targets of relative links and images whose file or anchor is missing. */
export function broken_links(root, page, text) {
  const resolves = (target) => {
    const [name, anchor] = target.split("#");
    const file = path.join(root, path.dirname(page), name);
    if (!existsSync(file)) return false;
    return !anchor || anchors_of(name ? readFileSync(file, "utf8") : text).has(anchor);
  };
  const links = text.replace(CODE, "").matchAll(/\]\(([^)\s]+)[^)]*\)/g);
  const targets = [...links].map(([, target]) => target);
  return targets.filter((target) => !/^\w+:/.test(target) && !resolves(target));
}

/** The words in code spans that start with one of the repository's folders, and name no file. */
export function missing_paths(root, text) {
  const folders = readdirSync(root).filter((name) => !UNTRACKED.test(name));
  const is_path = (word) => folders.some((folder) => word.startsWith(`${folder}/`));
  const spans = [...without_fenced_blocks(text).matchAll(CODE)];
  const paths = spans.flatMap(({ groups }) => groups.code.split(/\s+/)).filter(is_path);
  return paths.filter((each) => !PLACEHOLDER.test(each) && !existsSync(path.join(root, each)));
}
