// How finely a displaced mesh is exported, and what came of it.

/** @import {ExportChoice} from "../api/exports.js" */
/** @import {SceneObject} from "../api/protocol.js" */
/** @import {FetchedFile} from "./export_file.js" */
import { TRIANGLE_COUNTS, tolerance_for } from "../api/exports.js";
import { as_sentence, counted } from "../lib/text.js";
import { format_lengths, scene_millimeters } from "../lib/units.js";
import { make } from "../ui/dom.js";
import { captioned, labelled, radio_group, select, show_fields } from "../ui/fields.js";
import { callout, note } from "../ui/messages.js";

/** @param {ExportChoice} choice */
function density_field(choice) {
  const list = select(
    TRIANGLE_COUNTS.map((count) => [count, `Up to ${counted(count, "triangle")}`]),
    choice.triangles,
  );
  list.addEventListener("change", () => (choice.triangles = Number(list.value)));
  return labelled("Density", list, "The triangles are spent where there is relief");
}

/**
 * @param {SceneObject} object
 * @param {ExportChoice} choice
 */
function tolerance_field(object, choice) {
  const millimeters = scene_millimeters(object);
  const factor = millimeters ?? 1;
  const value = Number((tolerance_for(object, choice) * factor).toPrecision(6));
  const input = make("input", { type: "number", step: "any", required: true, value });
  input.addEventListener("input", () => {
    const is_valid = input.valueAsNumber > 0;
    input.setCustomValidity(is_valid ? "" : "Enter a distance above 0.");
    if (is_valid) choice.tolerances.set(object.name, input.valueAsNumber / factor);
  });
  const label = `Largest error, in ${millimeters === null ? "the scene’s units" : "mm"}`;
  return labelled(label, input, "How far the triangles may lie from the sculpted surface");
}

/**
 * @param {SceneObject} object
 * @param {ExportChoice} choice is changed in place
 */
export function detail_fields(object, choice) {
  const fields = { triangles: density_field(choice), tolerance: tolerance_field(object, choice) };
  const show = (/** @type {string} */ limit) => {
    choice.limit = limit;
    for (const [name, field] of Object.entries(fields)) show_fields(field, name === limit);
  };
  show(choice.limit);
  /** @type {[string, string][]} */
  const options = [
    ["triangles", "By triangle count"],
    ["tolerance", "By tolerance"],
  ];
  const row = radio_group("Detail", "choice-row", options, choice.limit, show);
  return [captioned("Detail", row), ...Object.values(fields)];
}

/**
 * The triangles that were written and the error that they reach. Null if the server does not say.
 * @param {SceneObject} object
 * @param {FetchedFile} file
 */
export function mesh_summary({ unit }, { headers }) {
  const triangles = headers.get("Burin-Triangles");
  if (triangles === null) return null;
  const count = counted(Number(triangles), "triangle");
  const error = headers.get("Burin-Error");
  if (error === null) return note(`${count}.`);
  if (Number(error) === 0) return note(`${count}, exactly on the surface.`);
  return note(`${count}, within ${format_lengths([Number(error)], unit, 2)} of the surface.`);
}

/**
 * Null unless the server has a warning about the file, such as that the mesh is open.
 * @param {FetchedFile} file
 */
export function mesh_warning({ headers }) {
  const text = headers.get("Burin-Warnings");
  return text ? callout("warning", as_sentence(decodeURIComponent(text))) : null;
}
