// Files on their way into a project. They can wait on the server while the artist makes a choice.

/** @import {Project} from "../api/http.js" */
/** @import {Task} from "../ui/dialog.js" */
import { request } from "../api/http.js";
import { follow_import, inspect_upload } from "../api/mesh_inspection.js";
import { discard_upload, upload_files } from "../api/upload.js";

export class PendingUpload {
  #files;
  /** @type {string | null} Null while the server does not have the files. */
  #id = null;

  /** @param {File[]} files */
  constructor(files) {
    this.#files = files;
  }

  /** @param {Task} task */
  inspect(task) {
    return this.#use(task, (upload) => {
      task.wait("Reading the files…", { can_cancel: true });
      return inspect_upload(upload, task.signal);
    });
  }

  /**
   * Posts the upload to a route that imports, which uses it up.
   * @param {Task} task
   * @param {string} path
   * @param {Record<string, unknown>} body beside `upload`
   * @returns {Promise<Project>}
   */
  post(task, path, body) {
    return this.#use(task, async (upload) => {
      const import_ended = new AbortController();
      task.wait("Importing…");
      if (body.bake) follow_import(upload, task.progress, import_ended.signal);
      try {
        const project = await request("POST", path, { ...body, upload });
        this.#id = null;
        return project;
      } finally {
        import_ended.abort();
      }
    });
  }

  async discard() {
    const id = this.#id;
    this.#id = null;
    if (id) await discard_upload(id);
  }

  /**
   * After a failure the files are sent anew, since the upload may have expired.
   * @template T
   * @param {Task} task
   * @param {(upload: string) => Promise<T>} work
   */
  async #use(task, work) {
    this.#id ??= await upload_files(
      this.#files,
      (bytes, all_bytes) => task.transfer("Uploading…", bytes, all_bytes),
      task.signal,
    );
    try {
      return await work(this.#id);
    } catch (error) {
      await this.discard();
      throw error;
    }
  }
}
