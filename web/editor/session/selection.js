/** @import {Description, SceneObject} from "../../api/protocol.js" */

/** The object that the panels show, and the layer that strokes go to on each object. */
export class Selection {
  /** @type {SceneObject[]} */
  #objects = [];
  #index = 0;
  /** @type {Set<number>} One for each object. Ids are unique in a project, and outlast a rename. */
  #active_layers = new Set();
  #changed;

  /** @param {() => void} changed by a choice, as opposed to a new scene */
  constructor(changed) {
    this.#changed = changed;
  }

  /** There is one from the first scene on. */
  get object() {
    return this.#objects[this.#index];
  }

  /** @param {SceneObject} [object] */
  layer(object = this.object) {
    return object.layers.find(({ id }) => this.#active_layers.has(id));
  }

  /** @param {string | null} name */
  select(name) {
    const index = this.#objects.findIndex((object) => object.name === name);
    if (index < 0 || index === this.#index) return;
    this.#index = index;
    this.#changed();
  }

  /** @param {number} id of a layer of the selected object */
  activate(id) {
    for (const layer of this.object.layers) this.#active_layers.delete(layer.id);
    this.#active_layers.add(id);
    this.#changed();
  }

  /**
   * What has just been added becomes the choice; what is gone passes it to its neighbour.
   * @param {Description} scene
   */
  follow({ objects }) {
    const old = this.#objects;
    const old_layers = old.flatMap(({ layers }) => layers.map(({ id }) => id));
    const chosen = objects.map(({ layers }) => {
      const added = layers.filter(({ id, visible }) => visible && !old_layers.includes(id)).at(-1);
      const kept = layers.find(({ id }) => this.#active_layers.has(id));
      const before = old.find((object) => object.layers[0]?.id === layers[0]?.id)?.layers ?? [];
      const place = before.findIndex(({ id }) => this.#active_layers.has(id));
      return added ?? kept ?? layers[place - 1] ?? layers.at(-1);
    });
    this.#active_layers = new Set(chosen.flatMap((layer) => (layer ? [layer.id] : [])));

    const candidates = [
      objects.findIndex(({ sculptable }) => sculptable && old.length === 0),
      objects.findIndex(
        ({ name }) => objects.length > old.length && !old.some((object) => object.name === name),
      ),
      objects.findIndex(({ name }) => name === this.object?.name),
    ];
    this.#index =
      candidates.find((index) => index >= 0) ?? Math.min(this.#index, objects.length - 1);
    this.#objects = objects;
  }
}
