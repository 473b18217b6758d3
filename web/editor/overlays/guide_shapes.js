// The outlines of the symmetry guides, as SVG path data.

/** @import {Bounds, Camera, Size, Vector} from "../../api/protocol.js" */
/** @import {SectionPiece} from "../../lib/plane_section.js" */
import { project_point, toward_eye } from "../../lib/camera.js";
import { add, dot, length, scale, subtract } from "../../lib/vector.js";

/** @typedef {[Vector, Vector]} Line */
/** @typedef {{camera: Camera, view: Size}} Sight */

/** Half a plane's side, and the radial circle's radius, in radii of the object. */
const GUIDE_RADII = 1.1;
/** A line is drawn in pieces, since each may pass behind the model or the camera. */
const EDGE_PIECES = 16;
const CIRCLE_PIECES = 64;
/** A radial mark reaches so far out from the circle, in its radii. */
const MARK_LENGTH = 0.1;

/**
 * @param {Sight} sight
 * @param {Vector[]} points
 * @returns {string} empty if any of them is behind the camera
 */
function path_through({ camera, view }, points) {
  const pixels = points.map((point) => project_point(camera, point, view));
  if (!pixels.every((pixel) => pixel !== null)) return "";
  return `M${pixels.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
}

/**
 * @param {Line} line
 * @returns {Line[]}
 */
function in_pieces([from, to]) {
  const at = (/** @type {number} */ i) => add(from, scale(subtract(to, from), i / EDGE_PIECES));
  return Array.from({ length: EDGE_PIECES }, (_, i) => [at(i), at(i + 1)]);
}

/**
 * Sorts lines by whether the model may be in front of them, as far as its bounds can tell.
 * @param {Sight} sight
 * @param {Line[]} lines
 * @param {Bounds} bounds
 */
function near_and_far(sight, lines, { center, radius }) {
  const paths = { near: "", far: "" };
  for (const line of lines) {
    const middle = scale(add(...line), 0.5);
    const [offset, to_eye] = [subtract(center, middle), toward_eye(sight.camera, middle)];
    const ahead = dot(offset, to_eye);
    const miss = length(subtract(offset, scale(to_eye, Math.max(0, ahead))));
    paths[miss < radius ? "far" : "near"] += path_through(sight, line);
  }
  return paths;
}

/**
 * A square of a plane, around the object.
 * @param {Sight} sight
 * @param {Vector} center a point of the plane
 * @param {Vector[]} spans two unit vectors in the plane, at right angles
 * @param {Bounds} bounds
 */
export function plane_paths(sight, center, spans, bounds) {
  const offset = subtract(bounds.center, center);
  const middle = spans.reduce((sum, span) => add(sum, scale(span, dot(offset, span))), center);
  const [u, v] = spans.map((span) => scale(span, GUIDE_RADII * bounds.radius));
  const corners = [add(u, v), subtract(u, v), scale(add(u, v), -1), subtract(v, u)].map((corner) =>
    add(middle, corner),
  );
  const edges = corners.flatMap((corner, i) => in_pieces([corner, corners[(i + 1) % 4]]));
  return { sheet: path_through(sight, corners), ...near_and_far(sight, edges, bounds) };
}

/**
 * The radial axis, and a circle around it with a mark for each copy.
 * @param {Sight} sight
 * @param {Vector} center a point of the axis
 * @param {Vector[]} basis the axis, and two unit vectors across it
 * @param {number} copies
 * @param {Bounds} bounds
 */
export function radial_paths(sight, center, [axis, u, v], copies, bounds) {
  const middle = add(center, scale(axis, dot(subtract(bounds.center, center), axis)));
  const radius = GUIDE_RADII * bounds.radius;
  /** @type {(turns: number, share: number) => Vector} */
  const around = (turns, share) => {
    const angle = 2 * Math.PI * turns;
    const direction = add(scale(u, Math.cos(angle)), scale(v, Math.sin(angle)));
    return add(middle, scale(direction, share * radius));
  };
  /** @type {(count: number, line: (index: number) => Line) => Line[]} */
  const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index));
  const reach = scale(axis, (1 + 2 * MARK_LENGTH) * radius);
  const circle = lines(CIRCLE_PIECES, (i) => [
    around(i / CIRCLE_PIECES, 1),
    around((i + 1) / CIRCLE_PIECES, 1),
  ]);
  const marks = lines(copies, (i) => [around(i / copies, 1), around(i / copies, 1 + MARK_LENGTH)]);
  const pole = in_pieces([subtract(middle, reach), add(middle, reach)]);
  const thin = near_and_far(sight, circle, bounds);
  const bold = near_and_far(sight, [...marks, ...pole], bounds);
  return { near: thin.near, far: thin.far + bold.far, bold: bold.near };
}

/**
 * The pieces of a plane's cut through the model that face the camera.
 * @param {Sight} sight
 * @param {SectionPiece[]} section
 */
export function section_path(sight, section) {
  return section
    .filter((ends) =>
      ends.some(({ position, normal }) => dot(normal, toward_eye(sight.camera, position)) > 0),
    )
    .map(([from, to]) => path_through(sight, [from.position, to.position]))
    .join("");
}
