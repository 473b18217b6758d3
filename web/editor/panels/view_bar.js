/** @import {Shading} from "../../api/protocol.js" */
import { bound_button, group } from "../../ui/controls.js";
import { download_blob } from "../../ui/download.js";
import { show_toast } from "../overlays/notices.js";

/** @type {{shading: Shading, label: string, caption: string}[]} */
export const VIEWS = [
  { shading: "path", label: "Path-traced view", caption: "Traced" },
  { shading: "clay", label: "Clay view", caption: "Clay" },
  { shading: "normals", label: "Normals view", caption: "Normals" },
];

/**
 * @param {HTMLCanvasElement} canvas
 * @param {string} name without an extension
 */
export function save_picture(canvas, name) {
  canvas.toBlob((blob) => {
    if (!blob) return show_toast("The browser could not make the picture.", "error");
    download_blob(blob, `${name}.png`);
  });
}

/**
 * @param {() => Shading} get
 * @param {(shading: Shading) => void} set
 */
export function view_choice(get, set) {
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
