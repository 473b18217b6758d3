// Fetches an object's displacement map and hands it to the browser as a download.

/**
 * @typedef {object} MapRequest
 * @property {string} project
 * @property {string} object
 * @property {string} format "png", "tif" or "exr"
 * @property {boolean} fit rescale the heights to the format's range
 */

/** @typedef {{file_name: string, scale: string, midlevel: string}} SavedMap */

/** Browsers read the blob some time after the click, and do not say when. */
const BLOB_LIFETIME_MS = 60000;

/** @param {MapRequest} request */
export function map_url({ project, object, format, fit }) {
  const folder = `api/v1/projects/${encodeURIComponent(project)}/objects/${encodeURIComponent(object)}`;
  return `${folder}/displacement.${format}${fit ? "?fit=1" : ""}`;
}

/**
 * Saves the map, unless the file would lose heights. Throws with the server's reason.
 * @param {MapRequest} request
 * @returns {Promise<SavedMap | {clipped_texels: number}>}
 */
export async function save_map(request) {
  const response = await fetch(map_url(request), { cache: "no-store" });
  if (!response.ok) {
    // A proxy's error page is not JSON.
    const error = await response.json().catch(() => null);
    throw new Error(error?.message ?? `the server answered ${response.status}`);
  }

  const clipped_texels = Number(response.headers.get("Burin-Clipped-Texels"));
  if (clipped_texels > 0 && !request.fit) {
    await response.body?.cancel();
    return { clipped_texels };
  }

  const link = document.createElement("a");
  link.href = URL.createObjectURL(await response.blob());
  link.download = `${request.object}_displacement${request.fit ? "_fit" : ""}.${request.format}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), BLOB_LIFETIME_MS);
  return {
    file_name: link.download,
    scale: response.headers.get("Burin-Scale") ?? "unknown",
    midlevel: response.headers.get("Burin-Midlevel") ?? "unknown",
  };
}
