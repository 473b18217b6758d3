// Numbers, dates and the server's messages, as the artist reads them.

const BYTE_UNITS = ["bytes", "KB", "MB", "GB", "TB"];
const PLAIN_START =
  /^(an?|the|there|this|that|no|you|only|choose|send|project|frame \d+:|importing|side by) /;

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * The page's word for one of the server's choices, so that a new choice shows by itself.
 * @param {string} name
 * @param {Record<string, string | undefined>} [labels] where they are not the names, capitalised
 */
export function label_of(name, labels) {
  return labels?.[name] ?? capitalised(name.replaceAll("_", " "));
}

/**
 * @param {string[]} names
 * @param {Record<string, string | undefined>} [labels] as for `label_of`
 * @returns {[name: string, label: string][]}
 */
export function with_labels(names, labels) {
  return names.map((name) => [name, label_of(name, labels)]);
}

/** @param {number} bytes */
export function format_bytes(bytes) {
  let [value, unit] = [bytes, 0];
  for (; value >= 999.5 && unit < BYTE_UNITS.length - 1; ++unit) value /= 1024;
  return `${Number(value.toFixed(unit > 0 && value < 10 ? 1 : 0))} ${BYTE_UNITS[unit]}`;
}

/**
 * @param {number} count
 * @param {string} noun in the singular
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * @param {number} seconds since 1970
 * @param {Date} [now]
 */
export function format_date(seconds, now = new Date()) {
  const date = new Date(1000 * seconds);
  const yesterday = new Date(now.getFullYear(), now.getMonth(), now.getDate() - 1);
  const time = date.toLocaleTimeString("en-GB", { timeStyle: "short" });
  if (date.toDateString() === now.toDateString()) return `Today, ${time}`;
  if (date.toDateString() === yesterday.toDateString()) return `Yesterday, ${time}`;
  const day = date.toLocaleDateString("en-GB", { dateStyle: "medium" });
  return date.getFullYear() === now.getFullYear() ? `${day.replace(/ \d+$/, "")}, ${time}` : day;
}

/** @param {number} seconds */
export function format_duration(seconds) {
  const minutes = Math.floor(seconds / 60);
  if (minutes === 0) return `${Math.floor(seconds)} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** @param {number} seconds */
export function format_days(seconds) {
  const days = seconds / (24 * 60 * 60);
  return days < 1 ? "Less than a day" : counted(Math.round(days), "day");
}

/**
 * Adds a full stop, and a capital unless the message may start with a file's or an object's name.
 * @param {string} message
 */
export function as_sentence(message) {
  const text = PLAIN_START.test(message) ? capitalised(message) : message;
  return /[.?!]$/.test(text) ? text : `${text}.`;
}

/** @param {unknown} error */
export function error_text(error) {
  return as_sentence(error instanceof Error ? error.message : String(error));
}
