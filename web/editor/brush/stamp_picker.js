/** @import {Control} from "../../ui/controls.js" */
/** @import {Editor} from "../editor.js" */
import { api_url, project_path, request } from "../../api/http.js";
import { choices, shape_defaults } from "../../constants.js";
import { label_of } from "../../lib/text.js";
import { bound_button, button_row, group, when } from "../../ui/controls.js";
import { make } from "../../ui/dom.js";
import { show_toast } from "../overlays/notices.js";

/** At a round brush's spacing a shape would smear, and the other way round a line would break up. */
const SHAPED_STROKE = { spacing: 1.2, falloff: 0.25 };

/**
 * The built-in shapes and the project's own images, as tiles.
 * @param {Editor} editor
 * @returns {Control}
 */
export function stamp_picker({ settings, actions, project_id }) {
  const stamp_path = (/** @type {string} */ name) => project_path(project_id(), "stamps", name);

  /** @param {{shape?: string, image?: string}} tip neither for a round one */
  function choose({ shape = "", image = "" }) {
    const { brush } = settings;
    const is_round = !shape && !image;
    const changes_kind = is_round !== (!brush.shape && !brush.image);
    const { spacing, falloff } = is_round ? settings.tool_defaults : SHAPED_STROKE;
    // A pattern tiles only at its own spacing.
    const usual = shape_defaults[shape]?.spacing ?? spacing;
    const was_usual = shape_defaults[brush.shape ?? ""]?.spacing ?? usual;
    const stroke = {
      ...(changes_kind && { spacing: usual, falloff }),
      ...((usual !== was_usual || (brush.image && shape)) && { spacing: usual }),
    };
    settings.update({ ...stroke, ...(image ? { image } : { shape, image }) });
  }

  /**
   * @param {string} label
   * @param {{shape?: string, image?: string}} tip
   * @param {string} [path] of its picture
   */
  function tile(label, tip, path) {
    const control = bound_button({
      label,
      title: label,
      run: () => choose(tip),
      is_pressed: () => settings.brush.shape === tip.shape && settings.brush.image === tip.image,
    });
    control.element.prepend(
      path
        ? make("img", { loading: "lazy", alt: "", draggable: "false", src: api_url(path) })
        : make("i", { class: "round" }),
    );
    return control;
  }

  /** An upload may replace an image of the same name, which the browser would not fetch again. */
  let uploads = 0;
  let shown = "";
  let images = group({}, []);
  /** @type {Control} */
  const own = {
    element: make("div", { class: "contents" }),
    refresh() {
      const wanted = JSON.stringify([uploads, settings.stamps]);
      if (wanted !== shown) {
        const tiles = settings.stamps.map((image) =>
          tile(image, { image }, `${stamp_path(image)}.png?upload=${uploads}`),
        );
        images = group({ class: "contents" }, tiles);
        own.element.replaceChildren(images.element);
        shown = wanted;
      }
      images.refresh();
    },
  };

  async function upload() {
    const image = await actions.upload_stamp();
    if (image === null) return;
    uploads += 1;
    choose({ image });
  }

  function remove() {
    request("DELETE", stamp_path(settings.brush.image ?? "")).catch((error) =>
      show_toast(error.message, "error"),
    );
  }

  return group({ class: "contents" }, [
    group({ class: "tiles shapes", role: "group", "aria-label": "Shape" }, [
      // A tool that starts with a shape cannot do without one.
      when(() => !settings.tool_defaults.shape, [tile("Round", {})]),
      ...choices.shapes.map((shape) => tile(label_of(shape), { shape }, `shapes/${shape}.png`)),
      own,
      bound_button({
        label: "Upload stamp",
        caption: "Upload",
        title: "Upload a height image: white is high",
        icon: "plus",
        run: upload,
      }),
    ]),
    when(() => settings.brush.image, [button_row([{ label: "Remove stamp", run: remove }])]),
  ]);
}
