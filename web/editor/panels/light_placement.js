// Lights as an artist places them: by where they stand, seen from the subject.

/** @import {Bounds, Light, Vector} from "../../api/protocol.js" */
import { add, length, scale, subtract } from "../../lib/vector.js";

/**
 * @typedef {object} Placement
 * @property {number} azimuth degrees about Y, from +Z towards +X
 * @property {number} elevation degrees above the horizon
 * @property {number} distance from the subject's centre; 1 for a sun
 */

const RADIANS_PER_DEGREE = Math.PI / 180;
/** A new light stands above the artist's shoulder, this many radii from the subject. */
const NEW_LIGHT = { turn: 40, elevation: 35, radii: 3, irradiance: 2 };

/**
 * @param {Vector} offset
 * @returns {Placement}
 */
function placement_at(offset) {
  const [x, y, z] = offset;
  return {
    azimuth: Math.atan2(x, z) / RADIANS_PER_DEGREE,
    elevation: Math.atan2(y, Math.hypot(x, z)) / RADIANS_PER_DEGREE,
    distance: length(offset),
  };
}

/**
 * @param {Light} light
 * @param {Vector} center of the subject
 * @returns {Placement}
 */
export function placement_of({ position, direction = [0, -1, 0] }, center) {
  if (position) return placement_at(subtract(position, center));
  return { ...placement_at(subtract([0, 0, 0], direction)), distance: 1 };
}

/**
 * Moves a light, and turns it to face the subject.
 * @param {Light} light
 * @param {Placement} placement
 * @param {Vector} center of the subject
 * @returns {Light}
 */
export function placed(light, { azimuth, elevation, distance }, center) {
  const [turn, rise] = [azimuth * RADIANS_PER_DEGREE, elevation * RADIANS_PER_DEGREE];
  /** @type {Vector} */
  const outward = [
    Math.sin(turn) * Math.cos(rise),
    Math.sin(rise),
    Math.cos(turn) * Math.cos(rise),
  ];
  return {
    ...light,
    ...(light.type !== "sun" && { position: add(center, scale(outward, distance)) }),
    ...(light.type !== "point" && { direction: scale(outward, -1) }),
  };
}

/**
 * A light that is about as bright on the subject whatever its type and the scene's units.
 * @param {Light["type"]} type
 * @param {Bounds} subject
 * @param {Vector} eye
 * @returns {Light}
 */
export function new_light(type, { center, radius }, eye) {
  const { turn, elevation, radii, irradiance } = NEW_LIGHT;
  const distance = radii * radius;
  /** @type {Record<Light["type"], Omit<Light, "type" | "color">>} */
  const kinds = {
    sun: { intensity: irradiance, angle: 5 },
    point: { intensity: irradiance * distance ** 2, radius: radius / 10 },
    area: { intensity: irradiance * radii ** 2, size: [radius, radius] },
  };
  const azimuth = placement_at(subtract(eye, center)).azimuth + turn;
  return placed(
    { type, color: [1, 1, 1], ...kinds[type] },
    { azimuth, elevation, distance },
    center,
  );
}
