// The list of a map's sizes.

import { limits } from "../constants.js";
import { select } from "../ui/fields.js";

/** The server takes smaller maps too, but they are of no use for sculpting. */
const SMALLEST_OFFERED_RESOLUTION = 256;

/** @param {number} chosen offered even if it is no usual size */
export function resolution_select(chosen) {
  const offered = new Set([chosen]);
  for (let side = SMALLEST_OFFERED_RESOLUTION; side <= limits.map_side_texels; side *= 2)
    offered.add(side);
  const sides = [...offered].sort((a, b) => a - b);
  return select(
    sides.map((side) => [side, `${side} px`]),
    chosen,
  );
}
