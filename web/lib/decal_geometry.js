// Where a decal lies, and what dragging it or its handles makes of it. All is in the mesh's space.

/** @import {SceneObject, Vector} from "../api/protocol.js" */
import { up_vector } from "./object_space.js";
import { add, cross, dot, normalize, scale, subtract } from "./vector.js";

/** @typedef {{position: Vector, direction: Vector}} Spot a point of the surface, and its normal */
/** @typedef {Spot & {size: number, rotation: number, aspect: number}} Decal */
/** @typedef {[x: number, y: number]} PlanePoint from the decal's centre, to its right and its top */

const RADIANS = Math.PI / 180;
/** A normal that is within this angle of a plane of the axes snaps into that plane. */
const NORMAL_SNAP_DEGREES = 6;
const TURN_STEP_DEGREES = 45;
const TURN_SNAP_DEGREES = 5;
/** From this cosine to the up axis a surface is level, as in the server's DecalFrame. */
const LEVEL_COSINE = 0.999;

/**
 * Unit vectors to the right and the top of something that stands upright on a surface.
 * @param {Vector} direction the surface's normal
 * @param {string} up one of `choices.up_axes`
 */
function upright_axes(direction, up) {
  const normal = normalize(direction);
  const rise = dot(normal, up_vector(up));
  // On a roof the top is to the back, and on a ceiling to the front. Both have +X to their right.
  const back = cross(up_vector(up), [1, 0, 0]);
  const above = Math.abs(rise) > LEVEL_COSINE ? scale(back, rise) : up_vector(up);
  const right = normalize(cross(above, normal));
  return { right, top: cross(normal, right) };
}

/**
 * The same turn, from -180 to 180 degrees.
 * @param {number} degrees
 */
export function wrapped_degrees(degrees) {
  return degrees - 360 * Math.round(degrees / 360);
}

/**
 * The rotation at which a decal stands upright. It counts from the mesh's +Y, whichever axis is up.
 * @param {Vector} direction
 * @param {string} up one of `choices.up_axes`
 */
export function upright_rotation(direction, up) {
  if (up === "y") return 0;
  const unturned = upright_axes(direction, "y");
  const { right } = upright_axes(direction, up);
  return Math.atan2(dot(right, unturned.top), dot(right, unturned.right)) / RADIANS;
}

/**
 * The rotation with which a decal leans as much at another spot as it does now.
 * @param {Pick<Decal, "direction" | "rotation">} decal
 * @param {Spot} spot
 * @param {string} up one of `choices.up_axes`
 */
export function carried_rotation({ direction, rotation }, spot, up) {
  const change = upright_rotation(spot.direction, up) - upright_rotation(direction, up);
  return change === 0 ? rotation : wrapped_degrees(rotation + change);
}

/**
 * Unit vectors to the decal's right and top, as seen from outside.
 * @param {Pick<Decal, "direction" | "rotation">} decal
 */
export function decal_axes({ direction, rotation }) {
  const { right, top } = upright_axes(direction, "y");
  const [sin, cos] = [Math.sin(rotation * RADIANS), Math.cos(rotation * RADIANS)];
  return {
    right: add(scale(right, cos), scale(top, sin)),
    top: subtract(scale(top, cos), scale(right, sin)),
  };
}

/**
 * A point of the decal's plane.
 * @param {Decal} decal
 * @param {number} x -1 and 1 are its left and right edges
 * @param {number} y -1 and 1 are its bottom and top edges
 */
export function decal_point(decal, x, y) {
  const { right, top } = decal_axes(decal);
  const across = add(scale(right, x), scale(top, y * decal.aspect));
  return add(decal.position, scale(across, decal.size / 2));
}

/**
 * Where a line of sight meets the decal's plane. Null if it misses, or comes from behind.
 * @param {Decal} decal
 * @param {Vector[]} line its start, and a point further on
 * @returns {PlanePoint | null}
 */
export function meet_plane(decal, [start, further]) {
  const step = subtract(further, start);
  const approach = dot(step, decal.direction);
  const steps = dot(subtract(decal.position, start), decal.direction) / approach;
  if (!(approach < 0 && steps > 0)) return null;
  const offset = subtract(add(start, scale(step, steps)), decal.position);
  const { right, top } = decal_axes(decal);
  return [dot(offset, right), dot(offset, top)];
}

/** @type {(decal: Decal, point: PlanePoint) => boolean} */
export function covers({ size, aspect }, [x, y]) {
  return Math.abs(x) <= size / 2 && Math.abs(y) <= (size * aspect) / 2;
}

/**
 * The size after a corner was dragged.
 * @type {(decal: Decal, from: PlanePoint, to: PlanePoint) => number}
 */
export function dragged_size({ size }, from, to) {
  return (size * Math.hypot(...to)) / Math.hypot(...from);
}

/**
 * The rotation after a point was dragged around the centre, from -180 to 180 degrees.
 * @type {(decal: Decal, from: PlanePoint, to: PlanePoint, snaps: boolean, up: string) => number}
 */
export function dragged_rotation({ direction, rotation }, from, to, snaps, up) {
  const upright = upright_rotation(direction, up);
  const swept = (Math.atan2(to[1], to[0]) - Math.atan2(from[1], from[0])) / RADIANS;
  const turned = rotation - upright + swept;
  const step = TURN_STEP_DEGREES * Math.round(turned / TURN_STEP_DEGREES);
  const degrees = snaps && Math.abs(turned - step) < TURN_SNAP_DEGREES ? step : Math.round(turned);
  return wrapped_degrees(upright + degrees);
}

/**
 * Squares a spot with the mesh's axes, and centres it on the mesh's box, where it nearly is so.
 * @param {Spot} spot
 * @param {SceneObject["box"]} box
 * @param {number} reach how far the position may move along an axis
 * @returns {Spot}
 */
export function snapped_spot({ position, direction }, box, reach) {
  const least = Math.sin(NORMAL_SNAP_DEGREES * RADIANS);
  const squared = /** @type {Vector} */ (direction.map((n) => (Math.abs(n) < least ? 0 : n)));
  const centered = position.map((value, axis) => {
    const middle = (box.min[axis] + box.max[axis]) / 2;
    // Along an axis that is not in the surface, it would leave the surface.
    return squared[axis] === 0 && Math.abs(value - middle) < reach ? middle : value;
  });
  return { position: /** @type {Vector} */ (centered), direction: normalize(squared) };
}

/**
 * The middle of the side of a box that faces a point best.
 * @param {SceneObject["box"]} box
 * @param {Vector} eye
 * @returns {Spot}
 */
export function facing_side({ min, max }, eye) {
  const position = scale(add(min, max), 0.5);
  const to_eye = subtract(eye, position);
  const sizes = to_eye.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  /** @type {Vector} */
  const direction = [0, 0, 0];
  direction[axis] = to_eye[axis] < 0 ? -1 : 1;
  position[axis] = (to_eye[axis] < 0 ? min : max)[axis];
  return { position, direction };
}
