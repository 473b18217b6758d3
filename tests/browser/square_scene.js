// A square that faces the camera, so that the texel under any pixel is known.

import { writeFileSync } from "node:fs";
import path from "node:path";

export const VIEW = { width: 640, height: 480 };
export const MAP_SIZE = 512;
export const CENTER = { x: VIEW.width / 2, y: VIEW.height / 2 };
/** On the background, and clear of the page's controls. */
export const BESIDE = { x: 540, y: 240 };

const CAMERA = { position: [0, 0, 5], target: [0, 0, 0], fov: 40 };
/** The square spans -1 to 1, which is about 132 pixels to each side of the view's centre. */
const PIXELS_PER_UNIT =
  VIEW.height / (2 * CAMERA.position[2] * Math.tan((CAMERA.fov * Math.PI) / 360));

const MESH = `v -1 -1 0
v 1 -1 0
v 1 1 0
v -1 1 0
vt 0 0
vt 1 0
vt 1 1
vt 0 1
f 1/1 2/2 3/3
f 1/1 3/3 4/4
`;

export const SQUARE = {
  name: "square",
  mesh: "square.obj",
  displacement: { resolution: MAP_SIZE, scale: 0.2, midlevel: 0.5 },
  material: { color: [0.6, 0.6, 0.6], specular: 0 },
};

/** Writes the scene, with `overrides` in place of its top-level keys, and returns its path. */
export function write_square_scene(folder, overrides = {}) {
  const scene = {
    version: 1,
    camera: CAMERA,
    objects: [SQUARE],
    // Low light turns a slight slope into a plain change of shade.
    lights: [{ type: "sun", direction: [-0.6, -1, -0.6], intensity: 3 }],
    environment: { color: [0.05, 0.05, 0.05] },
    render: { samples: 1, bounces: 1 },
    ...overrides,
  };
  const file = path.join(folder, "square.json");
  writeFileSync(path.join(folder, "square.obj"), MESH);
  writeFileSync(file, JSON.stringify(scene));
  return file;
}

/** Where a texel's centre shows while the square is flat. A map's first row is the square's top. */
export function texel_to_pixel(index) {
  const offset = (texel) => ((2 * (texel + 0.5)) / MAP_SIZE - 1) * PIXELS_PER_UNIT;
  return {
    x: CENTER.x + offset(index % MAP_SIZE),
    y: CENTER.y + offset(Math.floor(index / MAP_SIZE)),
  };
}

export function pixel_to_texel({ x, y }) {
  const texel = (offset) => Math.floor(((offset / PIXELS_PER_UNIT + 1) / 2) * MAP_SIZE);
  return texel(y - CENTER.y) * MAP_SIZE + texel(x - CENTER.x);
}

/** The point of the flat square that shows at a pixel. */
export function pixel_to_point({ x, y }) {
  return [(x - CENTER.x) / PIXELS_PER_UNIT, (CENTER.y - y) / PIXELS_PER_UNIT, 0];
}
