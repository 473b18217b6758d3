/** @import {Welcome} from "../../api/protocol.js" */
/** @import {Editor} from "../editor.js" */
/** @import {Session} from "../session/session.js" */
import { complete_camera } from "../../lib/camera.js";
import { recall_project, remember_project } from "../../lib/project_memory.js";
import { show_notice } from "../overlays/notices.js";

/** A page can be killed without notice, on a tablet above all, so this is not left to the end. */
const SAVE_DELAY_MS = 500;

/** Lets a reload go on where the artist was: the camera, the symmetry, the view and the notices. */
export class ViewMemory {
  #session;
  #editor;
  /** @type {string[]} */
  #dismissed = [];
  #timer = 0;

  /**
   * @param {Session} session
   * @param {Editor} editor
   */
  constructor(session, editor) {
    this.#session = session;
    this.#editor = editor;
    window.addEventListener("pagehide", () => this.#save());
  }

  /**
   * Also shows the warnings that have not been dismissed.
   * @param {Welcome} welcome
   * @returns {boolean} whether there was a camera to go back to
   */
  restore({ project, scene, warnings }) {
    const { settings, mirror_center } = this.#editor;
    const memory = recall_project(project, scene.camera);
    const { camera, shading, centers = [], dismissed = [], ...symmetry } = memory;
    if (camera) this.#session.move_camera(() => complete_camera(camera));
    if (shading && shading !== this.#session.shading) this.#session.set_shading(shading);
    mirror_center.placed = centers;
    settings.share(symmetry);

    this.#dismissed = dismissed;
    const unread = warnings.filter((warning) => !dismissed.includes(warning));
    if (unread.length > 0 && this.#session.presence.may_edit) {
      show_notice("warnings", "About this scene", unread, () => {
        this.#dismissed = warnings;
        this.#save();
      });
    }
    return camera !== undefined;
  }

  save_soon() {
    this.#timer ||= setTimeout(() => this.#save(), SAVE_DELAY_MS);
  }

  #save() {
    clearTimeout(this.#timer);
    this.#timer = 0;
    const { welcome, camera, scene, shading } = this.#session;
    if (!welcome || !camera || !scene) return;
    const { symmetry, radial, radial_axis } = this.#editor.settings.brush;
    remember_project(welcome.project, {
      camera,
      opening_camera: scene.camera,
      shading,
      symmetry,
      radial,
      radial_axis,
      centers: this.#editor.mirror_center.placed,
      dismissed: this.#dismissed,
    });
  }
}
