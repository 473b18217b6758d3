// Which layer a stroke goes to. A fill is computed, so it has nothing but its mask to paint on.

/** @import {Brush, Layer} from "../../api/protocol.js" */

/**
 * @typedef {object} Routing
 * @property {Layer | "new" | null} layer "new" for one that is to be added on top; null to refuse
 * @property {Partial<Brush>} [brush] changes to the brush
 * @property {boolean} [activates] whether the layer becomes the active one
 * @property {string} [notice] for the artist
 */

/** @type {(layer: Layer) => Routing} */
const refusal = ({ name }) => ({
  layer: null,
  notice: `The layer “${name}” is hidden. Show it, or choose another layer.`,
});

/**
 * Whether a layer is a fill that colours the whole object.
 * @param {Layer} layer
 */
function hides_paint({ fill, visible, opacity, blend, masks, painted_mask }) {
  if (!fill?.channels.includes("color") || fill.maps.includes("opacity")) return false;
  const is_masked = masks.length > 0 || painted_mask || fill.projection === "decal";
  return visible && opacity === 1 && blend === "add" && !is_masked;
}

/**
 * @param {Layer[]} layers from the bottom up
 * @param {Layer} active
 * @param {Pick<Brush, "tool" | "layer_mask" | "cutout">} brush
 * @returns {Routing}
 */
export function route_stroke(layers, active, { tool, layer_mask, cutout }) {
  const is_usable = (/** @type {Layer} */ layer) => layer.visible && !layer.fill;
  const below = layers
    .slice(0, layers.indexOf(active) + 1)
    .filter(is_usable)
    .at(-1);
  // The protecting mask and the holes belong to the whole object.
  if ((tool === "mask" && !layer_mask) || cutout) return { layer: below ?? layers[0] };
  if (!active.visible) return refusal(active);
  if (layer_mask) return { layer: active };
  if (!active.fill) {
    const cover = tool === "paint" && layers.slice(layers.indexOf(active)).find(hides_paint);
    if (!cover) return { layer: active };
    return {
      layer: active,
      notice: `“${cover.name}” covers this paint. Paint on a layer above it.`,
    };
  }

  const reason = `“${active.name}” is a ${active.fill.projection === "decal" ? "decal" : "fill"}`;
  if (tool === "erase") {
    const notice = `${reason}, so Erase paints its mask.`;
    return { layer: active, brush: { tool: "mask", layer_mask: true }, notice };
  }
  if (tool === "paint") {
    // Under any fill, the paint might not be seen.
    const top = layers[layers.length - 1];
    if (!is_usable(top))
      return { layer: "new", notice: `${reason}, so the paint gets a new layer.` };
    return {
      layer: top,
      activates: true,
      notice: `${reason}, so the paint goes on “${top.name}”.`,
    };
  }
  if (!below) return refusal(layers[0]);
  return { layer: below, notice: `${reason}, so you are sculpting “${below.name}” under it.` };
}
