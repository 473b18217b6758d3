/** @import {Shading} from "../../api/protocol.js" */
import { button, group } from "../../ui/controls.js";
import { make } from "../../ui/elements.js";
import { show_toast } from "../overlays/notices.js";

/** @type {{shading: Shading, label: string, caption: string}[]} */
export const VIEWS = [
  { shading: "path", label: "Path-traced view", caption: "Traced" },
  { shading: "clay", label: "Clay view", caption: "Clay" },
  { shading: "normals", label: "Normals view", caption: "Normals" },
];
/** Some browsers read a download's address only after the click has returned. */
const ADDRESS_LIFE_MS = 60000;

/**
 * @param {HTMLCanvasElement} canvas
 * @param {string} name without an extension
 */
export function save_picture(canvas, name) {
  canvas.toBlob((blob) => {
    if (!blob) return show_toast("The browser could not make the picture.", "error");
    const href = URL.createObjectURL(blob);
    make("a", { href, download: `${name}.png` }).click();
    setTimeout(() => URL.revokeObjectURL(href), ADDRESS_LIFE_MS);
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
      button({
        label,
        caption,
        title: `${label} (V)`,
        symbol: `view-${shading}`,
        run: () => set(shading),
        is_pressed: () => get() === shading,
      }),
    ),
  );
}
