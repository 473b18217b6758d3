// What the server finds in an upload's meshes and images, and how far their import has come.

/** @import {SceneObject, Vector} from "./protocol.js" */
import { request, send } from "./http.js";

/** @typedef {Pick<SceneObject, "up" | "unit" | "crease_angle" | "subdivision">} MeshSettings */

/**
 * @typedef {object} InspectedMesh
 * @property {string} file
 * @property {number} triangles
 * @property {Vector} size in the file's own axes and units
 * @property {MeshSettings} suggested
 * @property {{subdivision: boolean, bake: boolean}} offers
 */

/**
 * @typedef {object} InspectedImage
 * @property {string} file one name for all UDIM tiles of a map
 * @property {string} role its guessed use, of `image_roles`
 * @property {string | null} set the material that its name belongs to
 */

const POLL_MS = 500;

/**
 * The densest mesh comes first. A scene file or an archive has none.
 * @param {string} upload
 * @param {AbortSignal} signal
 * @returns {Promise<{meshes: InspectedMesh[], images: InspectedImage[]}>}
 */
export async function inspect_upload(upload, signal) {
  const response = await send("POST", `uploads/${upload}/inspect`, { signal });
  return response.json();
}

/**
 * Whether the mesh is in a format of CAD and printing, where size and orientation matter.
 * @param {Pick<InspectedMesh, "file">} mesh
 */
export function is_printable({ file }) {
  return /\.(stl|3mf)$/i.test(file);
}

/**
 * Whether the artist has anything to decide before these meshes are imported.
 * @param {InspectedMesh[]} meshes
 */
export function has_choices(meshes) {
  return (
    meshes.length > 1 ||
    meshes.some((mesh) => is_printable(mesh) || mesh.offers.subdivision || mesh.offers.bake)
  );
}

/**
 * Reports an import's progress until it ends.
 * @param {string} upload
 * @param {(stage: string, done: number) => void} on_progress `done` runs from 0 to 1
 * @param {AbortSignal} ended
 */
export async function follow_import(upload, on_progress, ended) {
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    if (ended.aborted) return;
    // The import's own request reports any failure.
    const reply = await request("GET", `uploads/${upload}`).catch(() => null);
    if (reply?.progress && !ended.aborted) on_progress(reply.progress.stage, reply.progress.done);
  }
}
