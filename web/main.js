// Builds the page's parts and joins them:
//
//   pointer → Gestures → PressQueue or Navigation → Viewer → Connection → server
//   server → Connection → Viewer → Picture, and the controls that show its state

import { BrushPanel } from "./brush_panel.js";
import { BrushRing } from "./brush_ring.js";
import { Curtain } from "./curtain.js";
import { DownloadMenu } from "./download_menu.js";
import { find } from "./elements.js";
import { Gestures } from "./gestures.js";
import { Hint } from "./hint.js";
import { Navigation } from "./navigation.js";
import { show_notice, show_toast } from "./notices.js";
import { Picture } from "./picture.js";
import { PressQueue } from "./press_queue.js";
import { bind_shortcuts } from "./shortcuts.js";
import { StatusLine } from "./status_line.js";
import { view_size } from "./view_space.js";
import { Viewer } from "./viewer.js";

/** Each new size costs the server its buffers, so wait until the window's edge comes to rest. */
const RESIZE_REST_MS = 120;

// This page's response set the cookie; keep the token out of bookmarks and screenshots.
const address = new URL(location.href);
address.searchParams.delete("token");
history.replaceState(null, "", address);

const canvas = find("#view", HTMLCanvasElement);
const undo = find("#undo", HTMLButtonElement);
const redo = find("#redo", HTMLButtonElement);
const help = find("#help", HTMLDialogElement);
const status_line = new StatusLine();
const curtain = new Curtain();
const hint = new Hint();
const download_menu = new DownloadMenu();
const brush_panel = new BrushPanel((brush) => brush_ring.set_brush(brush));
const wanted_size = () => view_size(canvas.getBoundingClientRect());

// The link to the server.
const viewer = new Viewer(new Picture(canvas), wanted_size(), {
  welcomed(welcome, is_new_project) {
    document.title = `${welcome.project} – Burin`;
    find("#project", HTMLElement).textContent = welcome.project;
    download_menu.set_project(welcome);
    if (is_new_project && welcome.warnings.length > 0)
      show_notice("warnings", "About this scene", welcome.warnings);
  },
  picked: (id, sculptable) => presses.answer(id, sculptable),
  disconnected() {
    if (presses.clear()) {
      show_notice("stroke", "A stroke was cut", [
        "The connection dropped before it ended. Some or all of it is missing.",
      ]);
    }
    gestures.cancel();
    // A deferred resize has just been forgotten with the presses.
    viewer.resize(wanted_size());
  },
  error: show_toast,
  changed: show_state,
});

// The pointer.
const navigation = new Navigation(viewer);
const presses = new PressQueue({
  pick: (point) => viewer.pick(point),
  begin_stroke(brush) {
    hint.dismiss();
    viewer.begin_stroke(brush);
  },
  extend_stroke: (points) => viewer.extend_stroke(points),
  end_stroke: () => viewer.end_stroke(),
  orbit: (from, to) => navigation.orbit(from, to),
  changed: show_state,
});
const gestures = new Gestures(canvas, {
  viewer,
  presses,
  navigation,
  brush: () => brush_panel.brush,
});
const brush_ring = new BrushRing(canvas, gestures, brush_panel.brush);

// Buttons and keys.
undo.addEventListener("click", () => step_history("undo"));
redo.addEventListener("click", () => step_history("redo"));
find("#reset-view", HTMLElement).addEventListener("click", reset_view);
find("#show-help", HTMLElement).addEventListener("click", () => help.showModal());
bind_shortcuts({
  step_history,
  reset_view,
  step_radius: (direction) => brush_panel.step_radius(direction),
  nudge: (x, y, is_pan) =>
    between_strokes(() => navigation[is_pan ? "pan" : "orbit"]({ x: 0, y: 0 }, { x, y })),
  zoom: (factor) => between_strokes(() => navigation.zoom(factor)),
  show_help: () => help.showModal(),
});

// The window. The picture shifts under a held pointer, so a resize ends the gesture at once.
let resize_timer = 0;
new ResizeObserver(() => {
  gestures.cancel();
  clearTimeout(resize_timer);
  resize_timer = setTimeout(
    () => presses.defer(() => viewer.resize(wanted_size())),
    RESIZE_REST_MS,
  );
}).observe(canvas);

/**
 * Ignores a command given in mid-drag, and holds one back until finished strokes have been sent.
 * @param {() => void} command
 */
function between_strokes(command) {
  if (!gestures.is_active) presses.defer(command);
}

/** @param {"undo" | "redo"} type */
function step_history(type) {
  between_strokes(() => viewer.step_history(type));
}

function reset_view() {
  between_strokes(() => navigation.reset());
}

function show_state() {
  const state = viewer.is_online && !presses.is_idle ? "updating" : viewer.state;
  status_line.show(viewer, state);
  curtain.show(viewer);
  download_menu.set_link(viewer.is_online, state !== "updating");
  undo.disabled = !viewer.frame?.undo;
  redo.disabled = !viewer.frame?.redo;
}
