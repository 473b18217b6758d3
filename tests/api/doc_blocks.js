// The tables and lists of the docs that follow from the server's constants.

const code = (text) => `\`${text}\``;

/** The value at a dotted path. A row of a list is found by its name or key: `tools.draw.label`. */
export function look_up(constants, dotted_path) {
  let value = constants;
  for (const part of dotted_path.split(".")) {
    value = Array.isArray(value)
      ? value.find((row) => (row.name ?? row.key) === part)
      : value[part];
    if (value === undefined) throw new Error(`\`burin constants\` has no ${dotted_path}`);
  }
  return value;
}

/** A number as prose, and anything else as JSON in code. */
export function format_value(value) {
  if (typeof value !== "number") return code(JSON.stringify(value).replaceAll(",", ", "));
  const useGrouping = Math.abs(value) >= 10000;
  return value.toLocaleString("en-US", { useGrouping, maximumFractionDigits: 20 });
}

function format_range({ min, max }) {
  return min === undefined ? "" : `${format_value(min)} to ${format_value(max)}`;
}

function format_route({ method, path }) {
  return `${method} ${path.replace(/^\/api\/v1/, "")}`;
}

function alternatives(words) {
  const all = words.map(code);
  return all.length === 1 ? all[0] : `${all.slice(0, -1).join(", ")} or ${all.at(-1)}`;
}

function extensions_of(kind) {
  return alternatives(kind.formats.map(({ extension }) => `.${extension}`));
}

function table(headings, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  const rule = `|${"---|".repeat(headings.length)}`;
  return `\n\n${[line(headings), rule, ...rows.map(line)].join("\n")}\n\n`;
}

/** A row for each role or right that something needs, from the least to the most. */
function rights_table({ choices }, heading, things, describe) {
  const needs = [
    ["anyone", "Any token or link"],
    ...choices.roles.map((role) => [role, `The role ${code(role)}`]),
    ...choices.rights.map((right) => [right, `The right ${code(right)}`]),
  ];
  const rows = needs.map(([need, label]) => {
    const needing = things.filter((thing) => thing.needs === need);
    return [label, needing.map(describe).map(code).join(", ")];
  });
  return table(
    ["Needs", heading],
    rows.filter(([, names]) => names),
  );
}

/** Each stands on lines of its own. */
const TABLES = {
  route_rights: (constants) => rights_table(constants, "Routes", constants.routes, format_route),

  message_rights: (constants) =>
    rights_table(constants, "Messages", constants.messages, ({ name }) => name),

  tools: ({ tools }) =>
    table(
      ["`tool`", "Purpose", "Plain", "With `invert`"],
      tools.map((tool) => [code(tool.name), tool.purpose, ...tool.directions]),
    ),

  tool_keys: ({ tools }) =>
    table(
      ["Key", "Tool", "Purpose", "Inverted"],
      tools.map(({ key, label, purpose, directions: [, inverted] }) => [
        key && code(key),
        label,
        purpose,
        inverted,
      ]),
    ),

  brush_settings: ({ brush_settings }) =>
    table(
      ["Key", "Default", "Range"],
      Object.entries(brush_settings).map(([key, setting]) => [
        code(key),
        format_value(setting.default),
        format_range(setting),
      ]),
    ),

  material_numbers: ({ material_numbers }) =>
    table(
      ["Key", "In the editor", "Default", "Range", "Has an effect"],
      material_numbers.map((number) => [
        code(number.key),
        number.label,
        format_value(number.default),
        format_range(number),
        number.needs ? `When ${code(number.needs)} is above 0` : "Always",
      ]),
    ),

  export_kinds: ({ export_kinds }) =>
    table(
      ["`KIND`", "Formats", "Content", "By UDIM tile"],
      export_kinds.map((kind) => [
        code(kind.name),
        extensions_of(kind),
        kind.about,
        kind.has_tiles ? "Yes" : "No",
      ]),
    ),
};

/**
 * Each is named with a key, as in `choices.shapes`, and stands within a sentence or a cell. It must
 * not start a line, since Markdown takes a line that starts with a comment for HTML.
 */
const LISTS = {
  choices: (find) => alternatives(find("choices").map((choice) => `"${choice}"`)),
  flag_choices: (find) => alternatives(find("choices")),
  import_extensions: (find) => alternatives(find("import_extensions").map((each) => `.${each}`)),
  export_extensions: (find) => extensions_of(find("export_kinds")),
};

/** What belongs between `<!-- generated: NAME -->` and `<!-- end -->`. */
export function generate(name, constants) {
  if (Object.hasOwn(TABLES, name)) return TABLES[name](constants);
  const [list, key] = name.split(".");
  if (Object.hasOwn(LISTS, list))
    return LISTS[list]((group) => look_up(constants, `${group}.${key}`));
  const known = [...Object.keys(TABLES), ...Object.keys(LISTS).map((each) => `${each}.KEY`)];
  throw new Error(`there is no block ${name}; use ${known.join(", ")}`);
}
