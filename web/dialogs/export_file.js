// Fetches files that the server makes, and hands them to the browser as downloads.

/** @import {Task} from "../ui/dialog.js" */
import { offline_error, project_path, send } from "../api/http.js";
import { as_sentence } from "../lib/text.js";
import { download_blob } from "../ui/download.js";
import { callout } from "../ui/messages.js";

/** Chrome drops downloads that start faster than ten a second. */
const PAUSE_MS = 150;

/** @typedef {{name: string, blob: Blob, headers: Headers}} FetchedFile */

/**
 * @param {Task} task
 * @param {string} path
 * @param {string} name to save it under
 * @returns {Promise<FetchedFile>}
 */
export async function fetch_file(task, path, name) {
  task.wait(`Making ${name}…`, { can_cancel: true });
  const { body, headers } = await send("GET", path, { signal: task.signal });
  const all_bytes = Number(headers.get("Content-Length"));
  let bytes = 0;
  const counter = new TransformStream({
    transform(chunk, output) {
      bytes += chunk.length;
      task.transfer("Downloading…", bytes, Math.max(bytes, all_bytes));
      output.enqueue(chunk);
    },
  });
  // With a type that they know, browsers add their own ending to the name.
  const untyped = { headers: { "Content-Type": "application/octet-stream" } };
  const blob = await new Response(body?.pipeThrough(counter), untyped).blob().catch(() => {
    throw offline_error();
  });
  return { name, blob, headers };
}

/** @param {FetchedFile[]} files */
export async function save_files(files) {
  for (const [index, { name, blob }] of files.entries()) {
    if (index > 0) await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    download_blob(blob, name);
  }
}

/**
 * @param {Task} task
 * @param {{id: string, name: string}} project
 */
export function fetch_archive(task, { id, name }) {
  return fetch_file(task, project_path(id, "archive.burin"), `${name}.burin`);
}

/**
 * Null unless the file is an archive that lacks some versions.
 * @param {FetchedFile} file
 */
export function missing_versions_warning({ headers }) {
  const fault = headers.get("Burin-Versions-Missing");
  if (!fault) return null;
  const cause = as_sentence(decodeURIComponent(fault));
  return callout("warning", `The archive has your current work, but not every version. ${cause}`);
}
