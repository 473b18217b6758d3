/** @import {Shading} from "../../api/protocol.js" */
import { bound_button, group } from "../../ui/controls.js";

/** @type {{shading: Shading, label: string, caption: string}[]} */
export const VIEWS = [
  { shading: "path", label: "Path-traced view", caption: "Traced" },
  { shading: "clay", label: "Clay view", caption: "Clay" },
  { shading: "normals", label: "Normals view", caption: "Normals" },
];

/**
 * @param {() => Shading} get
 * @param {(shading: Shading) => void} set
 */
export function shading_choice(get, set) {
  return group(
    { class: "segments", role: "group", "aria-label": "View" },
    VIEWS.map(({ shading, label, caption }) =>
      bound_button({
        label,
        caption,
        title: `${label} (V)`,
        icon: `view-${shading}`,
        run: () => set(shading),
        is_pressed: () => get() === shading,
      }),
    ),
  );
}
