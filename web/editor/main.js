// Builds the editor's parts and joins them.
//
// A stroke:  input/gestures.js → input/press_queue.js → brush/stroke.js → session/input_sender.js
//            → session/connection.js → server
// An edit:   panels/ → input/press_queue.js, to wait for strokes → session/edit_queue.js
//            → session/input_sender.js
// A frame:   server → session/connection.js → session/frame_receiver.js → session/frame_parser.js
//            → session/frame_canvas.js

/** @import {Camera, Description} from "../api/protocol.js" */
/** @import {ProjectContext} from "../dialogs/project_context.js" */
/** @import {Editor} from "./editor.js" */
/** @import {EditorCommands} from "./input/commands.js" */
import { hide_token } from "../api/page_urls.js";
import { ProjectActions } from "../dialogs/project_actions.js";
import { capitalised } from "../lib/text.js";
import { find } from "../ui/dom.js";
import { accept_dropped_files } from "../ui/file_drop.js";
import { MirrorCenter } from "./brush/mirror_center.js";
import { BrushSettings } from "./brush/settings.js";
import { stroke_target } from "./brush/stroke.js";
import { editor_commands } from "./input/commands.js";
import { CursorSender } from "./input/cursor_sender.js";
import { Gestures } from "./input/gestures.js";
import { help_dialog } from "./input/help.js";
import { Navigation } from "./input/navigation.js";
import { Picker } from "./input/picker.js";
import { PointPrompt } from "./input/point_prompt.js";
import { PressQueue } from "./input/press_queue.js";
import { bind_shortcuts } from "./input/shortcuts.js";
import { view_size } from "./input/view_space.js";
import { DecalPlacement } from "./layers/decal_placement.js";
import { DecalDrag } from "./layers/decal_drag.js";
import { MaskView } from "./layers/mask_view.js";
import { NewLayers } from "./layers/new_layers.js";
import { place_panels } from "./layout.js";
import { BrushRing } from "./overlays/brush_ring.js";
import { ConnectionOverlay } from "./overlays/connection_overlay.js";
import { DecalHandles } from "./overlays/decal_handles.js";
import { Hint } from "./overlays/hint.js";
import { report_lost_work } from "./overlays/lost_work.js";
import { MirrorGuides } from "./overlays/mirror_guides.js";
import { prune_notice, show_toast } from "./overlays/notices.js";
import { PeerCursors } from "./overlays/peer_cursors.js";
import { show_render_notice } from "./overlays/render_notice.js";
import { SourceNotice } from "./overlays/source_notice.js";
import { SymmetryGuides } from "./overlays/symmetry_guides.js";
import { PeerBar } from "./panels/peer_bar.js";
import { show_right } from "./panels/rights.js";
import { SaveStatus } from "./panels/save_status.js";
import { StatusLine } from "./panels/status_line.js";
import { TopBar } from "./panels/top_bar.js";
import { ViewResolution } from "./panels/view_resolution.js";
import { EditQueue } from "./session/edit_queue.js";
import { FrameCanvas } from "./session/frame_canvas.js";
import { Selection } from "./session/selection.js";
import { Session } from "./session/session.js";
import { ViewBar } from "./view/view_bar.js";
import { ViewMemory } from "./view/view_memory.js";

/** Each new size costs the server its buffers, so wait until the window's edge comes to rest. */
const RESIZE_REST_MS = 120;

hide_token();

// The panels. They come first, since they decide how much room the view has.
const canvas = find("#view", HTMLCanvasElement);
const settings = new BrushSettings(show_brush, () => placement.end());
const selection = new Selection(() => {
  settings.follow_up_axis(selection.object.up);
  show_brush();
});
const mirror_center = new MirrorCenter(show_brush);
const point_prompt = new PointPrompt(canvas, show_brush);
const placement = new DecalPlacement(selection, show_brush);
const mask_view = new MaskView(selection, show_brush);
/** @type {(() => void)[]} */
const awaiting_idle = [];
/** @type {ProjectContext} */
const context = {
  project_id: () => session.welcome?.project ?? "",
  scene: () => /** @type {Description} */ (session.scene),
  camera: () => /** @type {Camera} */ (session.camera),
  view_size: () => view_size(canvas.getBoundingClientRect()),
  my_name: () => session.presence.you?.name ?? "",
  is_owner: () => session.presence.you?.right === "own",
  notify: show_toast,
  show_render: show_render_notice,
  settled: () =>
    new Promise((resolve) => {
      awaiting_idle.push(resolve);
      show_state();
    }),
};
const actions = new ProjectActions(context);
const new_layers = new NewLayers(canvas, {
  editor: () => editor,
  pick: (at) => picker.ask(at),
  show_tab: () => side_panel.choose("Layers"),
});
/** @type {Editor} */
const editor = {
  ...context,
  selection,
  settings,
  mirror_center,
  point_prompt,
  placement,
  mask_view,
  new_layers,
  actions,
  edit: (make, drag) => presses.defer(() => edits.push(make, drag)),
  make_room: () => side_panel.make_room(),
  refresh: show_panels,
};
const resolution = new ViewResolution(fit_view);
const { side_panel, bars } = place_panels(editor, resolution);
const status_line = new StatusLine();
const save_status = new SaveStatus();
const connection_overlay = new ConnectionOverlay(() => session.retry());
const hint = new Hint();
const wanted_size = () => resolution.size_for(canvas.getBoundingClientRect());

// The link to the server.
const session = new Session(new FrameCanvas(canvas), wanted_size(), {
  welcomed(welcome, is_new_project) {
    source_notice.check();
    if (!is_new_project) return;
    const has_camera = view_memory.restore(welcome);
    top_bar.show_shading();
    // Opening views are made for wide windows, and an upright tablet would cut the model off.
    const { width, height } = session.size;
    if (height > width && !has_camera) navigation.zoom(height / width);
  },
  described(description) {
    top_bar.show_name(description.name);
    prune_notice("warnings", description.warnings);
    settings.stamps = description.stamps;
    selection.follow(description);
    settings.follow_up_axis(selection.object.up);
    show_layer_aids();
    // While edits wait, this scene is behind the controls and would pull them back.
    if (edits.is_idle) show_panels();
  },
  picked(picked) {
    presses.answer(picked);
    picker.answer(picked);
    brush_ring.answer(picked);
    peer_cursors.answer(picked);
    symmetry_guides.answer(picked);
  },
  disconnected(was_unsaved) {
    report_lost_work({
      was_stroke_cut: presses.clear(),
      was_unsaved: was_unsaved || !edits.is_idle,
    });
    edits.clear();
    picker.clear();
    decal_drag.clear();
    brush_ring.hover.clear();
    gestures.cancel();
    // A deferred resize has just been forgotten with the presses.
    session.resize(wanted_size());
  },
  error: (message) => show_toast(capitalised(message), "error"),
  changed() {
    edits.advance();
    show_state();
    show_people();
    mirror_guides.show();
    decal_handles.show();
    view_memory.save_soon();
    // The address names no project, so the start page is what the person was after.
    const is_bare = !session.welcome && !new URL(location.href).searchParams.get("project");
    if (is_bare && session.state === "no_project") location.replace("projects.html");
  },
});
const edits = new EditQueue(session.inputs, show_panels);
const view_memory = new ViewMemory(session, editor);
const source_notice = new SourceNotice(session, context);

// The pointer.
/** @type {Navigation} */
const navigation = new Navigation(session, () => brush_ring.hover.picked);
const picker = new Picker(session, canvas);
const decal_drag = new DecalDrag(editor, { session, edits, picker, changed: show_layer_aids });
const presses = new PressQueue({
  pick: (point, brush) => session.inputs.pick(point, brush),
  landed(picked) {
    navigation.set_pivot(picked);
    point_prompt.offer(picked);
  },
  ...decal_drag.or_else(
    stroke_target(editor, {
      inputs: session.inputs,
      edits,
      began: () => hint.dismiss(),
      ended: () => cursor_sender.refresh(),
    }),
  ),
  orbit: (from, to) => navigation.orbit(from, to),
  changed: show_state,
});
const gestures = new Gestures(canvas, {
  session,
  presses,
  navigation,
  brush(modifiers) {
    if (point_prompt.request) return null;
    const brush = settings.for_stroke(modifiers);
    return placement.layer ? { ...brush, straight: false } : brush;
  },
  step_history: (type) => commands.step_history(type),
});
const mirror_guides = new MirrorGuides(session, editor);
const symmetry_guides = new SymmetryGuides(session, editor, () => !presses.is_idle);
const decal_handles = new DecalHandles(canvas, { session, editor, decal_drag });
const brush_ring = new BrushRing(canvas, {
  gestures,
  session,
  settings,
  mirror_guides,
  is_brush_held: () => !placement.layer && !point_prompt.request,
});
/** @type {EditorCommands} */
const commands = editor_commands({ session, gestures, presses, edits, navigation, selection }, () =>
  top_bar.show_shading(),
);

// The others.
const cursor_sender = new CursorSender(canvas, { gestures, session, settings });
const peer_cursors = new PeerCursors(session);
const peer_bar = new PeerBar(session, commands.follow);

// Buttons, keys and files.
const top_bar = new TopBar(editor, { session, commands, canvas });
const view_bar = new ViewBar(editor, { session, commands, gestures });
bind_shortcuts(
  {
    ...commands,
    may_edit: () => session.presence.may_edit,
    toggle_panel: () => side_panel.toggle(),
    show_help: help_dialog,
  },
  settings,
);
accept_dropped_files({
  prompt: "Drop a material’s images or ZIP, a logo, a map or a mesh",
  is_ready: () => session.is_online && session.presence.may_edit,
  async take(files, at) {
    await actions.drop_files(files, await new_layers.target_at(at));
    // It may have replaced a stamp.
    settings.stamp_uploads += 1;
    show_brush();
  },
  fail: (error) => show_toast(error.message, "error"),
});

// The window. The picture shifts under a held pointer, so a resize ends the gesture at once.
let resize_timer = 0;
new ResizeObserver(() => {
  gestures.cancel();
  clearTimeout(resize_timer);
  resize_timer = setTimeout(fit_view, RESIZE_REST_MS);
}).observe(canvas);

// The person may have opened their link in another tab.
document.addEventListener("visibilitychange", () => document.hidden || session.retry());

show_brush();
show_state();

function fit_view() {
  presses.defer(() => session.resize(wanted_size()));
}

function show_brush() {
  for (const bar of bars) bar.refresh();
  brush_ring.refresh();
  cursor_sender.refresh();
  symmetry_guides.show();
  view_bar.show();
  view_memory.save_soon();
  show_layer_aids();
  show_panels();
}

/** Brings the shown mask and the decal's handles in line with the active layer. */
function show_layer_aids() {
  if (!session.scene) return;
  placement.show();
  decal_handles.show();
  mask_view.show();
  if (mask_view.layer === session.shown_mask) return;
  presses.defer(() => mask_view.layer === session.shown_mask || session.show_mask(mask_view.layer));
}

function show_panels() {
  if (session.scene) side_panel.refresh();
}

function show_people() {
  peer_bar.show();
  peer_cursors.show();
  const { you, may_edit } = session.presence;
  if (!you || !session.is_online || !show_right(you.right)) return;
  if (may_edit) return show_panels();
  edits.clear();
  gestures.cancel();
  point_prompt.cancel();
}

function show_state() {
  const is_busy = !presses.is_idle || !edits.is_idle;
  const state = session.is_online && is_busy ? "updating" : session.state;
  status_line.show(session, state);
  save_status.show(session, !edits.is_idle);
  connection_overlay.show(session);
  side_panel.set_enabled(session.is_online);
  top_bar.show_state();
  view_bar.show();
  symmetry_guides.show();
  if (state !== "updating") for (const resolve of awaiting_idle.splice(0)) resolve();
}
