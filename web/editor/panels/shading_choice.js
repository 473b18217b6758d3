/** @import {Shading} from "../../api/protocol.js" */
import { choices } from "../../constants.js";
import { label_of } from "../../lib/text.js";
import { bound_button, group } from "../../ui/controls.js";

const LABELS = { path: "Path-traced" };
const CAPTIONS = { path: "Traced" };
/** @type {Record<string, string | undefined>} */
const ICONS = { path: "view-path", clay: "view-clay", normals: "view-normals" };

/**
 * @param {() => Shading} get
 * @param {(shading: Shading) => void} set
 */
export function shading_choice(get, set) {
  return group(
    { class: "segments", role: "group", "aria-label": "View" },
    choices.shadings.map((shading) => {
      const label = `${label_of(shading, LABELS)} view`;
      return bound_button({
        label,
        caption: label_of(shading, CAPTIONS),
        title: `${label} (V)`,
        icon: ICONS[shading] ?? "eye",
        run: () => set(shading),
        is_pressed: () => get() === shading,
      });
    }),
  );
}
