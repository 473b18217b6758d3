/** @import {Control} from "../../ui/controls.js" */
/** @import {Editor} from "../editor.js" */
/** @import {Imprint} from "./settings.js" */
import { api_url, project_path, request } from "../../api/http.js";
import { choices } from "../../constants.js";
import { label_of } from "../../lib/text.js";
import { bound_button, button_row, group, rebuilt, when } from "../../ui/controls.js";
import { make } from "../../ui/dom.js";
import { show_toast } from "../overlays/notices.js";

/**
 * The built-in shapes and the project's own images, as tiles. A tool that does not stamp takes an
 * image as its tip.
 * @param {Editor} editor
 * @returns {Control}
 */
export function stamp_picker({ settings, actions, project_id }) {
  const stamp_path = (/** @type {string} */ name) => project_path(project_id(), "stamps", name);
  const is_stamping = () => settings.tool.settings.includes("shape");
  const chosen_image = () => settings.brush.image ?? settings.brush.tip;

  /** @param {Omit<Imprint, "tip">} imprint */
  const choose = (imprint) =>
    settings.set_imprint(is_stamping() ? imprint : { tip: imprint.image });

  /**
   * @param {string} label
   * @param {Omit<Imprint, "tip">} imprint
   * @param {string} [path] of its picture
   */
  function tile(label, imprint, path) {
    const control = bound_button({
      label,
      title: label,
      run: () => choose(imprint),
      is_pressed: () => settings.brush.shape === imprint.shape && chosen_image() === imprint.image,
    });
    control.element.prepend(
      path
        ? make("img", { loading: "lazy", alt: "", draggable: "false", src: api_url(path) })
        : make("i", { class: "round" }),
    );
    return control;
  }

  async function upload() {
    const image = await actions.upload_stamp();
    if (image === null) return;
    settings.stamp_uploads += 1;
    choose({ image });
  }

  function remove() {
    request("DELETE", stamp_path(chosen_image() ?? "")).catch((error) =>
      show_toast(error.message, "error"),
    );
  }

  return group({ class: "contents" }, [
    group({ class: "tiles shapes", role: "group", "aria-label": "Shape" }, [
      // A tool that starts with a shape cannot do without one.
      when(() => !settings.tool_defaults.shape, [tile("Round", {})]),
      when(
        is_stamping,
        choices.shapes.map((shape) => tile(label_of(shape), { shape }, `shapes/${shape}.png`)),
      ),
      rebuilt(
        () => ({ stamps: settings.stamps, uploads: settings.stamp_uploads }),
        ({ stamps, uploads }) =>
          stamps.map((image) =>
            tile(image, { image }, `${stamp_path(image)}.png?upload=${uploads}`),
          ),
      ),
      bound_button({
        label: "Upload stamp",
        caption: "Upload",
        title: "Upload an image. Its shape is what is opaque in it, or else what is white",
        icon: "plus",
        run: upload,
      }),
    ]),
    when(chosen_image, [button_row([{ label: "Remove stamp", run: remove }])]),
  ]);
}
