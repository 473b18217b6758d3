// Writes the server's constants into a page of the docs. A page asks for them in two ways:
//
//   4 MiB<!-- limits.scene_file_bytes -->      a value, and its path in `burin constants`
//   <!-- generated: tools --> … <!-- end -->   a table or a list from doc_blocks.js

import { execFileSync } from "node:child_process";
import { BINARY } from "../browser/server.js";
import { format_value, generate, look_up } from "./doc_blocks.js";
import { replace_in_prose } from "./markdown.js";

/** The constants give sizes in bytes, and times in seconds. */
const UNITS = {
  "%": 0.01,
  million: 1e6,
  KiB: 2 ** 10,
  MiB: 2 ** 20,
  GiB: 2 ** 30,
  ms: 0.001,
  s: 1,
  minutes: 60,
  hours: 3600,
  days: 86400,
};

const NUMBER = /2\^\d+(?: - 1)?|-?\d+(?:,\d{3})*(?:\.\d+)?(?:e-?\d+)?/.source;
const QUANTITY = `(?<number>${NUMBER})(?<unit>\\s?(?:${Object.keys(UNITS).join("|")}))?`;
const LITERAL = /`(?<literal>[^`\n]+)`/.source;
const MARKER = /(?<marker><!-- (?!end )(?<name>[\w.]+) -->)/.source;
const MARKED_VALUE = new RegExp(`(?<shown>${QUANTITY}|${LITERAL})?${MARKER}`);
const BLOCK = /(?<start><!-- generated: (?<name>\S+) -->)(?:(?:(?!<!--).)*(?<end><!-- end -->))?/;

export function read_constants() {
  return JSON.parse(execFileSync(BINARY, ["constants"], { encoding: "utf8" }));
}

function parse_number(text) {
  const power = text.match(/^2\^(\d+)( - 1)?$/);
  return power ? 2 ** Number(power[1]) - (power[2] ? 1 : 0) : Number(text.replaceAll(",", ""));
}

/** A number that is right keeps its spelling, such as 1e12 or 2^32. A wrong one keeps its unit. */
function update_quantity({ shown, number, unit = "", name }, value) {
  if (typeof value !== "number") throw new Error(`${name} is not a number; show it as code`);
  const wanted = value / (UNITS[unit.trim()] ?? 1);
  // Dividing by a unit such as 0.001 rounds.
  const is_wanted = (each) => (unit ? Math.abs(each - wanted) < 1e-9 : each === wanted);
  if (is_wanted(parse_number(number))) return shown;
  const rounded = unit ? Number(wanted.toFixed(2)) : wanted;
  if (!is_wanted(rounded)) throw new Error(`${name} is ${value}; show it in a smaller unit`);
  return format_value(rounded) + unit;
}

/** Code holds the value as JSON. A string may go without its quotes, as on a command line. */
function update_literal({ literal }, value) {
  const is_bare = typeof value === "string" && !literal.startsWith('"');
  return is_bare ? `\`${value}\`` : format_value(value);
}

function update_value(groups, constants) {
  const value = look_up(constants, groups.name);
  if (!groups.shown) throw new Error(`${groups.marker} must follow its value directly`);
  return (groups.number ? update_quantity : update_literal)(groups, value) + groups.marker;
}

function update_block({ start, name, end }, constants) {
  if (!end) throw new Error(`${start} needs <!-- end --> as the next comment`);
  return start + generate(name, constants) + end;
}

/** The page as it should be. Throws if a marker or a block is malformed, or names nothing. */
export function update_page(text, constants) {
  const with_blocks = replace_in_prose(text, BLOCK, (groups) => update_block(groups, constants));
  return replace_in_prose(with_blocks, MARKED_VALUE, (groups) => update_value(groups, constants));
}

/** What `update_page` would take away and add, as in a diff. */
export function stale_lines(text, constants) {
  const wanted = update_page(text, constants);
  if (wanted === text) return [];
  const [old, updated] = [text.split("\n"), wanted.split("\n")];
  const only_in = (lines, others, sign) =>
    lines.filter((line) => !others.includes(line)).map((line) => `${sign} ${line}`);
  const changes = [...only_in(old, updated, "-"), ...only_in(updated, old, "+")];
  return changes.length > 0 ? changes : ["a block's lines are out of order"];
}
