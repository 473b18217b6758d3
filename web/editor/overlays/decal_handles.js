/** @import {Point} from "../../api/protocol.js" */
/** @import {Editor} from "../editor.js" */
/** @import {DecalDrag} from "../layers/decal_drag.js" */
/** @import {Session} from "../session/session.js" */
import { project_point } from "../../lib/camera.js";
import { decal_point } from "../../lib/decal_geometry.js";
import { to_object, to_world } from "../../lib/object_space.js";
import { dot, subtract } from "../../lib/vector.js";
import { find, make_svg } from "../../ui/dom.js";
import { view_point } from "../input/view_space.js";
import { OverlaySize } from "./overlay_size.js";

const CORNERS = [
  [-1, 1],
  [1, 1],
  [1, -1],
  [-1, -1],
];
/** From the decal's top edge to the handle that turns it. */
const STALK_PIXELS = 34;

/** The frame of the decal that is being placed. Its corners size it, and its stalk turns it. */
export class DecalHandles {
  #element = find("#decal-handles", SVGElement);
  #halo = make_svg("path", { class: "halo" });
  #outline = make_svg("path", {});
  #corners = CORNERS.map(() => this.#handle("size"));
  #turner = this.#handle("rotation");
  #canvas;
  #size;
  #session;
  #editor;
  #decal_drag;

  /**
   * @param {HTMLElement} canvas
   * @param {{session: Session, editor: Editor, decal_drag: DecalDrag}} parts
   */
  constructor(canvas, { session, editor, decal_drag }) {
    this.#canvas = canvas;
    this.#size = new OverlaySize(canvas, () => this.show());
    this.#session = session;
    this.#editor = editor;
    this.#decal_drag = decal_drag;
    this.#element.append(this.#halo, this.#outline, ...this.#corners, this.#turner);
  }

  show() {
    const points = this.#points();
    this.#element.toggleAttribute("hidden", !points);
    if (!points) return;
    const [center, top, ...corners] = points;
    const stretch = STALK_PIXELS / (Math.hypot(top.x - center.x, top.y - center.y) || 1);
    const tip = {
      x: top.x + (top.x - center.x) * stretch,
      y: top.y + (top.y - center.y) * stretch,
    };
    const pair = (/** @type {Point} */ { x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`;
    const path = `M${corners.map(pair).join("L")}ZM${pair(top)}L${pair(tip)}`;
    for (const line of [this.#halo, this.#outline]) line.setAttribute("d", path);
    [...this.#corners, this.#turner].forEach((handle, index) =>
      handle.setAttribute("transform", `translate(${pair(corners[index] ?? tip)})`),
    );
  }

  /** The centre, the middle of the top edge and the corners. Null unless the front is in view. */
  #points() {
    const { camera } = this.#session;
    const { decal } = this.#decal_drag;
    if (!camera || !decal) return null;
    const { object } = this.#editor.selection;
    const to_eye = subtract(to_object(object, camera.position), decal.position);
    if (dot(to_eye, decal.direction) <= 0) return null;
    const points = [[0, 0], [0, 1], ...CORNERS].map(([x, y]) =>
      project_point(camera, to_world(object, decal_point(decal, x, y)), this.#size.value),
    );
    return points.every((point) => point !== null) ? points : null;
  }

  /** @param {"size" | "rotation"} key */
  #handle(key) {
    const mark =
      key === "size"
        ? make_svg("rect", { x: "-4.5", y: "-4.5", width: "9", height: "9", rx: "1.5" })
        : make_svg("circle", { r: "6" });
    const handle = make_svg(
      "g",
      { "data-sets": key },
      make_svg("circle", { class: "reach", r: "12" }),
      mark,
    );
    const pixel_of = (/** @type {PointerEvent} */ { clientX: x, clientY: y }) =>
      view_point({ x, y }, this.#canvas.getBoundingClientRect(), this.#session.size);
    /** @type {((pixel: Point) => void) | null} */
    let follow = null;
    handle.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      handle.setPointerCapture(event.pointerId);
      follow = this.#decal_drag.grasp(key, pixel_of(event));
    });
    handle.addEventListener("pointermove", (event) => follow?.(pixel_of(event)));
    for (const type of ["pointerup", "lostpointercapture"])
      handle.addEventListener(type, () => (follow = null));
    return handle;
  }
}
