// The keyboard. The list that `?` opens is in help.part.html.

/** @import {Side} from "../../lib/axis_views.js" */
/** @import {BrushSettings} from "../brush/settings.js" */
import { choices, tools } from "../../constants.js";
import { OPPOSITE } from "../../lib/axis_views.js";

/**
 * @typedef {object} KeyCommands
 * @property {() => boolean} may_edit
 * @property {(type: "undo" | "redo") => void} step_history
 * @property {(dx: number, dy: number, is_pan: boolean) => void} nudge like a drag, in heights of the view
 * @property {(factor: number) => void} zoom
 * @property {() => void} frame_selection
 * @property {() => void} reset_view
 * @property {(side: Side) => void} look_from
 * @property {() => void} toggle_projection
 * @property {() => void} next_shading
 * @property {() => void} toggle_panel
 * @property {() => void} show_help
 */

const NUDGE = 1 / 24;
const ZOOM_STEP = 1.2;
/** @type {Record<string, [number, number] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
/** @type {Record<string, Side | undefined>} With Shift. */
const SIDE_LETTERS = { f: "front", s: "right", t: "top" };
/** @type {Record<string, Side | undefined>} By `KeyboardEvent.code`, as in Blender. */
const SIDE_NUMBERS = { Numpad1: "front", Numpad3: "right", Numpad7: "top" };
const TEXT_ENTRY = "input:not([type=range], [type=checkbox], [type=color]), textarea";

/**
 * @param {KeyboardEvent} event
 * @param {KeyCommands} commands
 * @param {BrushSettings} settings
 * @returns {(() => void) | undefined}
 */
function command_for(event, commands, settings) {
  const key = event.key.toLowerCase();
  const numbered = SIDE_NUMBERS[event.code];
  if (numbered) return () => commands.look_from(event.ctrlKey ? OPPOSITE[numbered] : numbered);
  if (event.code === "Numpad5") return commands.toggle_projection;
  if (event.metaKey || (event.ctrlKey && !event.altKey)) {
    if (key === "z") return () => commands.step_history(event.shiftKey ? "redo" : "undo");
    return key === "y" && event.ctrlKey ? () => commands.step_history("redo") : undefined;
  }
  const editing = (/** @type {() => void} */ run) => (commands.may_edit() ? run : undefined);
  // Many layouts type brackets with AltGr, which Windows reports as Ctrl + Alt.
  if (key === "[" || key === "]") return editing(() => settings.step_radius(key === "]" ? 1 : -1));
  if (key === "{" || key === "}")
    return editing(() => settings.step_strength(key === "}" ? 1 : -1));
  if (event.altKey) return undefined;

  const arrow = ARROWS[event.key];
  const is_for_control = event.target instanceof Element && event.target.matches("input, select");
  if (is_for_control && (arrow || key === "home")) return undefined;
  if (arrow) return () => commands.nudge(arrow[0] * NUDGE, arrow[1] * NUDGE, event.shiftKey);

  const side = event.shiftKey && SIDE_LETTERS[key];
  if (side) return () => commands.look_from(side);
  // Next to the views' keys, a slip of the finger must not change the tool.
  if (/^Numpad\d$/.test(event.code)) return undefined;

  const tool = tools.find((candidate) => key && candidate.key.toLowerCase() === key);
  if (tool) return editing(() => settings.choose(tool));
  if (choices.axes.includes(key)) return editing(() => settings.toggle_symmetry(key));
  /** @type {Record<string, (() => void) | undefined>} */
  const others = {
    "+": () => commands.zoom(1 / ZOOM_STEP),
    "=": () => commands.zoom(1 / ZOOM_STEP),
    "-": () => commands.zoom(ZOOM_STEP),
    g: editing(() => settings.toggle("through_glass")),
    l: editing(() => settings.toggle("straight")),
    r: editing(() => settings.toggle_radial()),
    o: commands.toggle_projection,
    f: commands.frame_selection,
    home: commands.reset_view,
    v: commands.next_shading,
    n: editing(commands.toggle_panel),
    "?": commands.show_help,
  };
  return others[key];
}

/**
 * @param {KeyCommands} commands
 * @param {BrushSettings} settings
 */
export function bind_shortcuts(commands, settings) {
  window.addEventListener("keydown", (event) => {
    const is_typing = event.target instanceof Element && event.target.matches(TEXT_ENTRY);
    if (is_typing || event.defaultPrevented || document.querySelector("dialog[open]")) return;
    const command = command_for(event, commands, settings);
    if (!command) return;
    event.preventDefault();
    command();
  });
  // After an Alt drag, the key's release would move the focus to the browser's menu.
  window.addEventListener("keyup", (event) => event.key === "Alt" && event.preventDefault());
}
