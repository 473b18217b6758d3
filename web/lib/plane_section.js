// Where a plane cuts the visible surface, found by marching squares on a grid of surface points.

/** @import {Vector} from "../api/protocol.js" */
import { add, dot, length, scale, subtract } from "./vector.js";

/** @typedef {{point: Vector, normal: Vector}} Plane with a normal of unit length */
/** @typedef {{position: Vector, normal: Vector}} SurfacePoint */
/** @typedef {[SurfacePoint, SurfacePoint]} SectionPiece */

/**
 * @param {Plane} plane
 * @param {Vector} position
 */
export function height_above(plane, position) {
  return dot(subtract(position, plane.point), plane.normal);
}

/**
 * The pieces of the cut. Neighbouring pieces share the object at their common end.
 * @param {(SurfacePoint | null)[][]} grid what each ray of a grid hits, row by row
 * @param {Plane} plane
 * @param {number} reach hits that lie farther apart are on different folds of the surface
 * @returns {SectionPiece[]}
 */
export function plane_section(grid, plane, reach) {
  /** @type {(a: SurfacePoint | null, b: SurfacePoint | null) => SurfacePoint | null} */
  function crossing(a, b) {
    if (!a || !b || length(subtract(a.position, b.position)) > reach) return null;
    const [from, to] = [a, b].map(({ position }) => height_above(plane, position));
    if (from < 0 === to < 0) return null;
    const share = from / (from - to);
    const position = add(a.position, scale(subtract(b.position, a.position), share));
    return { position, normal: (share < 0.5 ? a : b).normal };
  }

  const across = grid.map((row) => row.slice(1).map((hit, x) => crossing(row[x], hit)));
  const down = grid.slice(1).map((row, y) => row.map((hit, x) => crossing(grid[y][x], hit)));
  return down.flatMap((row, y) =>
    across[y].flatMap((top, x) => {
      const ends = [top, row[x + 1], across[y + 1][x], row[x]].filter((end) => end !== null);
      // Four ends are two pieces, and the grid cannot tell which.
      return ends.length === 2 ? [/** @type {SectionPiece} */ (ends)] : [];
    }),
  );
}

/**
 * @param {SectionPiece[]} section
 * @returns {SectionPiece[]} twice as many pieces
 */
export function halve(section) {
  return section.flatMap(([from, to]) => {
    const middle = { position: scale(add(from.position, to.position), 0.5), normal: from.normal };
    return [
      [from, middle],
      [middle, to],
    ];
  });
}
