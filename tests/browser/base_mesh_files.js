// A CAD part, a subdivision cage and a scan in miniature, and a reader of exported STL files.

import { file } from "./projects_files.js";

const STL = { header_bytes: 84, facet_bytes: 50 };

/** A binary STL of triangles, each of three points. */
function stl(name, triangles) {
  const bytes = Buffer.alloc(STL.header_bytes + STL.facet_bytes * triangles.length);
  bytes.writeUInt32LE(triangles.length, STL.header_bytes - 4);
  triangles.forEach((corners, index) => {
    const start = STL.header_bytes + STL.facet_bytes * index + 12;
    corners.flat().forEach((value, at) => bytes.writeFloatLE(value, start + 4 * at));
  });
  return file(name, bytes);
}

/** The corners of a binary STL's triangles, three to each. */
export function stl_points(bytes) {
  return Array.from({ length: 3 * bytes.readUInt32LE(STL.header_bytes - 4) }, (_, corner) => {
    const facet = STL.header_bytes + STL.facet_bytes * Math.floor(corner / 3);
    return [0, 4, 8].map((offset) => bytes.readFloatLE(facet + 12 * (1 + (corner % 3)) + offset));
  });
}

/** A chamfered cylinder that stands on Z = 0, in the long slivers that CAD programs write. */
export function knob_stl(name, { radius = 15, height = 16, chamfer = 1.5, sides = 48 } = {}) {
  const ring = (distance, z) =>
    Array.from({ length: sides }, (_, side) => {
      const angle = (2 * Math.PI * side) / sides;
      return [distance * Math.cos(angle), distance * Math.sin(angle), z];
    });
  const band = (low, high) =>
    low.flatMap((_, side) => {
      const next = (side + 1) % sides;
      return [
        [low[side], low[next], high[next]],
        [low[side], high[next], high[side]],
      ];
    });
  const fan = (rim) => rim.slice(2).map((point, index) => [rim[0], rim[index + 1], point]);
  const [foot, shoulder] = [ring(radius, 0), ring(radius, height - chamfer)];
  const top = ring(radius - chamfer, height);
  const underside = fan([...foot].reverse());
  return stl(name, [...underside, ...band(foot, shoulder), ...band(shoulder, top), ...fan(top)]);
}

/** A cube of six quads, from -1 to 1, each with a place of its own in the UVs. */
export function cube_obj(name) {
  const corners = Array.from({ length: 8 }, (_, bits) =>
    [1, 2, 4].map((bit) => (bits & bit ? 1 : -1)).join(" "),
  );
  const lines = corners.map((corner) => `v ${corner}`);
  ["1342", "5687", "1265", "3784", "1573", "2486"].forEach(([a, b, c, d], face) => {
    const [left, right] = [0.1, 0.9].map((share) => (face + share) / 6);
    lines.push(`vt ${left} 0.1`, `vt ${right} 0.1`, `vt ${right} 0.9`, `vt ${left} 0.9`);
    lines.push(`f ${a}/-4 ${b}/-3 ${c}/-2 ${d}/-1`);
  });
  return file(name, `${lines.join("\n")}\n`);
}

/** A sheet from -1 to 1 in X and Y, of `cells` by `cells` pairs of triangles, at `z_at(x, y)`. */
export function sheet_obj(name, cells, z_at) {
  const lines = [];
  for (let row = 0; row <= cells; ++row) {
    for (let column = 0; column <= cells; ++column) {
      const [x, y] = [column, row].map((step) => (2 * step) / cells - 1);
      lines.push(`v ${x} ${y} ${z_at(x, y).toFixed(6)}`);
    }
  }
  for (let row = 0; row < cells; ++row) {
    for (let column = 0; column < cells; ++column) {
      const low = row * (cells + 1) + column + 1;
      const high = low + cells + 1;
      lines.push(`f ${low} ${low + 1} ${high + 1}`, `f ${low} ${high + 1} ${high}`);
    }
  }
  return file(name, `${lines.join("\n")}\n`);
}
