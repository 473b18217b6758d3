// The dialog of an object's maps, their resolution and its UVs.

/** @import {Project} from "../api/http.js" */
/** @import {SceneObject} from "../api/protocol.js" */
/** @import {Task} from "../ui/dialog.js" */
/** @import {ProjectContext} from "./project_context.js" */
import { project_path, request } from "../api/http.js";
import { choices, defaults } from "../constants.js";
import { counted, label_of } from "../lib/text.js";
import { button } from "../ui/buttons.js";
import { Dialog } from "../ui/dialog.js";
import { make } from "../ui/dom.js";
import { IMAGE_TYPES, choose_files } from "../ui/file_choice.js";
import { callout, note } from "../ui/messages.js";
import { list_row, row_list } from "../ui/row_list.js";
import { import_files, warning_list } from "./import.js";
import { resolution_select } from "./resolution_select.js";

const MAP_LABELS = { displacement: "Height", color: "Colour" };
/** @type {Record<string, string | undefined>} */
const MAP_USES = {
  displacement: "Replaces the bottom layer",
  color: "The surface’s colour, under any paint",
  roughness: "Black is glossy, white is matt",
  metallic: "White is metal",
  normal: "Fine bumps that only shade the surface",
  emission: "Where the surface glows, and in which colour",
};

export const MAP_KINDS = choices.map_kinds.map((kind) => ({
  kind,
  name: `${label_of(kind, MAP_LABELS)} map`,
  use: MAP_USES[kind] ?? `Sets ${kind} from place to place`,
}));

/** @param {{width: number, height: number, tile?: number[]}} map */
function tile_size({ width, height, tile }) {
  return tile ?? [width, height];
}

/** @param {SceneObject} object */
export function describe_map({ map }) {
  if (!map) return "No height map";
  const size = tile_size(map).join(" × ");
  return map.udims ? `${counted(map.udims.length, "tile")} of ${size}` : size;
}

export class MapsDialog {
  #context;
  #object;
  #dialog;

  /**
   * @param {ProjectContext} context
   * @param {SceneObject} object
   */
  constructor(context, object) {
    this.#context = context;
    this.#object = object;
    this.#dialog = new Dialog(`Maps of ${object.name}`, "medium");
    this.#dialog.set_buttons(this.#dialog.close_button("Done"));
    this.#show();
  }

  open() {
    return this.#dialog.open();
  }

  #show() {
    const { overlapping_uvs } = this.#object;
    this.#dialog.set_body(
      overlapping_uvs &&
        callout(
          "warning",
          make("b", {}, "Parts of this mesh share UVs"),
          note(
            "A stroke on one part shows on the others too. " +
              "New UVs give each part its own place on the map.",
          ),
          this.#new_uvs_button("primary"),
        ),
      row_list(
        undefined,
        ...MAP_KINDS.map((map_kind) => this.#map_row(map_kind)),
        this.#resolution_row(),
        !overlapping_uvs &&
          list_row(
            { name: "UVs", details: "Lay them out anew, and carry the maps over" },
            this.#new_uvs_button("secondary"),
          ),
      ),
      note(
        "For a map in several files (UDIM tiles), choose them all at once. " +
          "If a map looks scrambled, try Flip V on the Object tab.",
      ),
    );
  }

  /** @param {typeof MAP_KINDS[number]} map_kind */
  #map_row({ kind, name, use }) {
    const { map, materials } = this.#object;
    const is_height = kind === "displacement";
    const has_map = is_height ? map : materials.some(({ maps }) => maps.includes(`${kind}_map`));
    const state = is_height ? describe_map(this.#object) : "In use";
    const verb = has_map ? "Replace" : "Add";
    const replace = async () => {
      const files = await choose_files({ accept: IMAGE_TYPES, multiple: true });
      if (files.length === 0) return;
      await this.#change(`${name} ${has_map ? "replaced" : "added"}.`, (task) =>
        import_files(task, files, this.#path("maps"), { kind }),
      );
    };
    const control = button(`${verb} ${name.toLowerCase()}`, replace, { caption: `${verb}…` });
    return list_row({ name, details: `${has_map ? state : "None"} · ${use}` }, control);
  }

  #resolution_row() {
    const { map } = this.#object;
    const side = map && Math.max(...tile_size(map));
    const choice = resolution_select(side ?? defaults.resolution);
    choice.setAttribute("aria-label", "Resolution");
    const apply = button(map ? "Resize" : "Make sculptable", () =>
      this.#resample("Resolution changed.", { resolution: Number(choice.value) }),
    );
    choice.onchange = () => (apply.disabled = Number(choice.value) === side);
    apply.disabled = side !== undefined;
    const details = map ? "Of the layers, paint and mask" : "Start a flat height map";
    return list_row({ name: "Resolution", details }, choice, apply);
  }

  /** @param {"primary" | "secondary"} kind */
  #new_uvs_button(kind) {
    const done = "The object has new UVs. Export its base mesh to use the maps elsewhere.";
    return button("Make new UVs", () => this.#resample(done, { atlas: true }), { kind });
  }

  /** @param {string} route */
  #path(route) {
    return project_path(this.#context.project_id(), "objects", this.#object.name, route);
  }

  /**
   * @param {string} done
   * @param {object} body
   */
  #resample(done, body) {
    return this.#change(done, (task) => {
      task.wait("Carrying the maps over…");
      return request("POST", this.#path("resample"), body);
    });
  }

  /**
   * @param {string} done
   * @param {(task: Task) => Promise<Project>} work
   */
  async #change(done, work) {
    const project = await this.#dialog.run("Working…", async (task) => {
      await task.catch_up(this.#context.settled());
      return work(task);
    });
    if (!project) return;
    const { objects } = project.scene;
    this.#object = objects.find(({ name }) => name === this.#object.name) ?? this.#object;
    this.#show();
    const { warnings } = project;
    this.#dialog.set_outcome(callout("done", done), warnings.length > 0 && warning_list(warnings));
    this.#dialog.focus_last_button();
  }
}
