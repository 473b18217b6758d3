// The keyboard. The list that `?` opens is in index.html.

/**
 * @typedef {object} Commands
 * @property {(type: "undo" | "redo") => void} step_history
 * @property {(direction: 1 | -1) => void} step_radius
 * @property {(dx: number, dy: number, is_pan: boolean) => void} nudge like a drag, in view pixels
 * @property {(factor: number) => void} zoom
 * @property {() => void} reset_view
 * @property {() => void} show_help
 */

const NUDGE_PIXELS = 30;
const ZOOM_STEP = 1.2;
/** @type {Record<string, [number, number] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * @param {KeyboardEvent} event
 * @param {Commands} commands
 * @returns {boolean} whether the key meant something
 */
function run(event, commands) {
  const key = event.key.toLowerCase();
  const arrow = ARROWS[event.key];
  // Many layouts type brackets with AltGr, which Windows reports as Ctrl + Alt.
  if (event.metaKey || (event.ctrlKey && !event.altKey)) {
    if (key === "z") commands.step_history(event.shiftKey ? "redo" : "undo");
    else if (key === "y" && event.ctrlKey) commands.step_history("redo");
    else return false;
  } else if (key === "[" || key === "]") commands.step_radius(key === "]" ? 1 : -1);
  else if (event.altKey) return false;
  else if (key === "+" || key === "=") commands.zoom(1 / ZOOM_STEP);
  else if (key === "-") commands.zoom(ZOOM_STEP);
  else if (key === "f") commands.reset_view();
  else if (key === "?") commands.show_help();
  else if (arrow && !(event.target instanceof HTMLInputElement)) {
    commands.nudge(arrow[0] * NUDGE_PIXELS, arrow[1] * NUDGE_PIXELS, event.shiftKey);
  } else return false;
  return true;
}

/** @param {Commands} commands */
export function bind_shortcuts(commands) {
  window.addEventListener("keydown", (event) => {
    const is_typing =
      event.target instanceof Element && event.target.matches("input[type=number], select");
    if (!is_typing && !document.querySelector("dialog[open]") && run(event, commands))
      event.preventDefault();
  });
}
