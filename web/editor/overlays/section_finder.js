// The page has no mesh, so it finds where the mirror planes cut the model by asking the server what
// lies under a grid of pixels. The answers are points of the world, and outlast a camera move.

/** @import {Camera, Picked, Point, SceneObject, Size} from "../../api/protocol.js" */
/** @import {Plane, SectionPiece, SurfacePoint} from "../../lib/plane_section.js" */
/** @import {Session} from "../session/session.js" */
import { limits } from "../../constants.js";
import { depth_of, project_point, view_height } from "../../lib/camera.js";
import { halve, height_above, plane_section } from "../../lib/plane_section.js";
import { length, scale, subtract } from "../../lib/vector.js";

/** Rays along a side of the grid. */
const GRID_RAYS = 24;
/** How often the pieces of a cut are halved, so that it follows forms smaller than a cell. */
const HALVINGS = 2;
/** The search uses no more of the picks that the server allows, and leaves the rest to the brush. */
const PICKS_PER_MS = (0.5 * limits.query_rate) / 1000;
const PICK_BURST = 0.25 * limits.query_burst;
/** Picks on their way at once. Each batch costs a round trip, and a press may wait behind one. */
const BATCH = 8 * GRID_RAYS;
/** The grid spans the bounds and some relief, in their radii. */
const GRID_RADII = 1.15;
/** Neighbouring hits that are more cells apart than this lie on different folds of the surface. */
const FOLD_CELLS = 5;

/**
 * The pixels of a grid over the part of the view that an object may cover, and a cell's size.
 * @param {Camera} camera
 * @param {SceneObject} object
 * @param {Size} view
 */
function grid_over(camera, { bounds: { center, radius } }, view) {
  const depth = depth_of(camera, center);
  const at = depth > GRID_RADII * radius && project_point(camera, center, view);
  // From close by, a sphere looks larger than its cross-section.
  const tangent_depth = Math.sqrt(Math.max(depth ** 2 - radius ** 2, radius ** 2 / 4));
  const pixels_per_unit = view.height / view_height(camera, tangent_depth);
  const reach = at ? GRID_RADII * radius * pixels_per_unit : Infinity;
  /** @type {(middle: number, side: number) => number[]} */
  const stops = (middle, side) => {
    const [low, high] = [Math.max(0, middle - reach), Math.min(side, middle + reach)];
    if (low >= high) return [];
    return Array.from({ length: GRID_RAYS }, (_, i) => low + ((high - low) * i) / (GRID_RAYS - 1));
  };
  const [xs, ys] = [stops(at ? at.x : 0, view.width), stops(at ? at.y : 0, view.height)];
  return {
    rows: xs.length > 0 ? ys.map((y) => xs.map((x) => ({ x, y }))) : [],
    cell: Math.max(xs[1] - xs[0], ys[1] - ys[0]) / pixels_per_unit,
  };
}

export class SectionFinder {
  #session;
  /** @type {Map<number, (picked: Picked) => void>} By the pick's id. */
  #awaited = new Map();
  /** When the picks sent so far will have been earned back. */
  #earned_ms = 0;

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
  }

  /** @param {Picked} picked */
  answer(picked) {
    this.#awaited.get(picked.id)?.(picked);
    this.#awaited.delete(picked.id);
  }

  /** How long the next search must wait, to stay within the allowance of picks. */
  get wait_ms() {
    return Math.max(0, this.#earned_ms - performance.now() - PICK_BURST / PICKS_PER_MS);
  }

  /** Abandons the search, whose promise then never settles. */
  stop() {
    this.#awaited.clear();
  }

  /**
   * To be stopped if the camera or the view changes meanwhile.
   * @param {Camera} camera
   * @param {SceneObject} object
   * @param {Plane[]} planes
   * @returns {Promise<SectionPiece[][]>} for each plane
   */
  async find(camera, object, planes) {
    const { size } = this.#session;
    const { rows, cell } = grid_over(camera, object, size);
    const hits = await this.#hits(rows.flat(), object);
    const grid = rows.map((row) => hits.splice(0, row.length));
    const sections = [];
    for (const plane of planes) {
      let section = plane_section(grid, plane, FOLD_CELLS * cell);
      for (let round = 0; round < HALVINGS; ++round) {
        section = halve(section);
        const points = [...new Set(section.flat())];
        await this.#settle(points, { camera, object, plane, reach: 2 * cell });
      }
      sections.push(section);
    }
    return sections;
  }

  /**
   * Points of a cut lie on chords between hits. A ray through each brings it nearer to the surface.
   * @param {SurfacePoint[]} points are moved
   * @param {{camera: Camera, object: SceneObject, plane: Plane, reach: number}} search a hit beyond
   *   `reach` is on another fold
   */
  async #settle(points, { camera, object, plane, reach }) {
    const { size } = this.#session;
    const pixels = points.map(({ position }) => project_point(camera, position, size));
    (await this.#hits(pixels, object)).forEach((hit, i) => {
      if (!hit || length(subtract(hit.position, points[i].position)) > reach) return;
      const off = scale(plane.normal, height_above(plane, hit.position));
      points[i].position = subtract(hit.position, off);
    });
  }

  /**
   * @param {(Point | null)[]} pixels
   * @param {SceneObject} object
   * @returns {Promise<(SurfacePoint | null)[]>} null where the object is not what shows
   */
  async #hits(pixels, { name }) {
    /** @type {(Picked | null)[]} */
    const answers = [];
    while (answers.length < pixels.length) {
      const batch = pixels.slice(answers.length, answers.length + BATCH);
      answers.push(...(await Promise.all(batch.map((pixel) => pixel && this.#pick(pixel)))));
    }
    return answers.map((picked) =>
      picked?.object === name && picked.position && picked.tilt
        ? { position: picked.position, normal: picked.tilt }
        : null,
    );
  }

  /**
   * @param {Point} pixel
   * @returns {Promise<Picked>}
   */
  #pick(pixel) {
    this.#earned_ms = Math.max(this.#earned_ms, performance.now()) + 1 / PICKS_PER_MS;
    return new Promise((resolve) => this.#awaited.set(this.#session.inputs.pick(pixel), resolve));
  }
}
