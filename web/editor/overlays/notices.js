import { icon_button } from "../../ui/buttons.js";
import { find, make } from "../../ui/dom.js";

/** Of each kind; the oldest makes room. */
const MAX_SHOWN = 3;
const MAX_LINES = 50;
const TOAST_MS = 7000;

/** @typedef {"warnings" | "loss" | "render" | "source"} Topic */

/**
 * @param {HTMLElement} stack
 * @param {HTMLElement} element
 */
function push(stack, element) {
  stack.append(element);
  if (stack.children.length > MAX_SHOWN) stack.firstElementChild?.remove();
}

/**
 * A line that goes away by itself. A repeated text is shown once.
 * @param {string} text
 * @param {string} [kind] "error" marks it as one
 */
export function show_toast(text, kind = "news") {
  const stack = find("#toasts", HTMLElement);
  if ([...stack.children].some((toast) => toast.textContent === text)) return;
  const toast = make("p", { class: "toast panel status-dot", "data-kind": kind }, text);
  push(stack, toast);
  setTimeout(() => toast.remove(), TOAST_MS);
}

/** @param {Topic} topic */
export function find_card(topic) {
  return document.querySelector(`.notice[data-topic="${topic}"]`);
}

/**
 * A card that stays until it is dismissed, or replaced by another of its topic.
 * @param {Topic} topic
 * @param {string} title
 * @param {HTMLElement} content
 * @param {() => void} [dismissed]
 */
export function show_card(topic, title, content, dismissed) {
  const stack = find("#notices", HTMLElement);
  find_card(topic)?.remove();
  const dismiss = icon_button("close", "Dismiss", () => {
    notice.remove();
    dismissed?.();
  });
  const notice = make(
    "section",
    { class: "notice panel", "data-topic": topic },
    make("div", { class: "heading" }, make("h2", {}, title), dismiss),
    content,
  );
  push(stack, notice);
}

/** @param {string[]} lines for a card */
export function line_list(lines) {
  const shown =
    lines.length > MAX_LINES
      ? [...lines.slice(0, MAX_LINES), `…and ${lines.length - MAX_LINES} more`]
      : lines;
  // A long list scrolls, and the keyboard must be able to reach it.
  return make("ul", { tabindex: 0 }, ...shown.map((line) => make("li", {}, line)));
}

/**
 * A card with some lines of text.
 * @param {"warnings" | "loss"} topic
 * @param {string} title
 * @param {string[]} lines
 * @param {() => void} [dismissed]
 */
export function show_notice(topic, title, lines, dismissed) {
  show_card(topic, title, line_list(lines), dismissed);
}

/**
 * Takes what is no longer true off a card, and the card away once nothing is left.
 * @param {"warnings"} topic
 * @param {string[]} lines those that still hold
 */
export function prune_notice(topic, lines) {
  const notice = find_card(topic);
  if (!notice || lines.length > MAX_LINES) return;
  for (const item of notice.querySelectorAll("li"))
    if (!lines.includes(item.textContent)) item.remove();
  if (!notice.querySelector("li")) notice.remove();
}
