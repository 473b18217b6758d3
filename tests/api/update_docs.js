// Writes the constants of build/burin, or of $BURIN, into the docs: into all pages, or into those
// that are named by their paths in the repository. doc_facts.js shows how a page asks for them.
//
//   node tests/api/update_docs.js [PAGE...]

import { writeFileSync } from "node:fs";
import path from "node:path";
import { REPOSITORY } from "../browser/server.js";
import { read_constants, update_page } from "./doc_facts.js";
import { read_pages } from "./markdown.js";

const constants = read_constants();
const pages = read_pages(REPOSITORY);
const named = process.argv.slice(2);

for (const page of named.length > 0 ? named : pages.keys()) {
  try {
    if (!pages.has(page)) throw new Error("no such page; use a path such as docs/limits.md");
    const updated = update_page(pages.get(page), constants);
    if (updated === pages.get(page)) continue;
    writeFileSync(path.join(REPOSITORY, page), updated);
    console.log(`Updated ${page}`);
  } catch (error) {
    console.error(`${page}: ${error.message}`);
    process.exitCode = 1;
  }
}
