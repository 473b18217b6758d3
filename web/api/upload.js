// Sends files to the server, for a later request to import.

import { limits } from "../constants.js";
import { format_bytes } from "../lib/text.js";
import { api_url, error_of_reply, offline_error, request } from "./http.js";

/** @param {{size: number}[]} files */
export function total_bytes(files) {
  return files.reduce((sum, { size }) => sum + size, 0);
}

/** @param {string} name */
export function is_too_long(name) {
  return new TextEncoder().encode(name).length > limits.name_bytes;
}

/**
 * Throws if the server would refuse these files, or keep only some of them, so that a refusal does
 * not cost a long upload.
 * @param {{name: string, size: number}[]} files
 */
export function check_upload(files) {
  if (files.length > limits.upload_files)
    throw new Error(
      `there are ${files.length} files; send at most ${limits.upload_files} at a time`,
    );
  const bytes = total_bytes(files);
  if (bytes > limits.upload_bytes) {
    const [size, limit] = [bytes, limits.upload_bytes].map(format_bytes);
    throw new Error(`the files come to ${size}, and an upload may have ${limit}; leave some out`);
  }
  const names = new Set();
  for (const { name } of files) {
    if (is_too_long(name)) throw new Error(`the name of ${name} is too long; rename the file`);
    if (names.has(name)) throw new Error(`there are two files named ${name}; leave one out`);
    names.add(name);
  }
}

/**
 * Only XMLHttpRequest reports the progress of a request's body.
 * @param {string} upload
 * @param {File} file
 * @param {(sent_bytes: number) => void} on_progress
 * @param {AbortSignal} [signal]
 * @returns {Promise<void>}
 */
function put_file(upload, file, on_progress, signal) {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const put = new XMLHttpRequest();
    const abort = () => put.abort();
    signal?.addEventListener("abort", abort);
    put.upload.onprogress = ({ loaded }) => on_progress(loaded);
    put.onloadend = () => signal?.removeEventListener("abort", abort);
    put.onabort = () => reject(signal?.reason);
    put.onload = () =>
      put.status === 204 ? resolve() : reject(error_of_reply(put.status, put.responseText));
    // A file that changed on disk since it was chosen fails just as a lost connection does.
    put.onerror = () =>
      file
        .slice(0, 1)
        .arrayBuffer()
        .then(offline_error, () => new Error(`${file.name} has changed or moved; choose it again`))
        .then(reject);
    put.open("PUT", api_url(`uploads/${upload}/${encodeURIComponent(file.name)}`));
    put.send(file);
  });
}

/**
 * Frees an upload that will not be used. Should that fail, it expires by itself.
 * @param {string} upload
 */
export async function discard_upload(upload) {
  await request("DELETE", `uploads/${upload}`).catch(() => {});
}

/**
 * Resolves to the upload's id.
 * @param {File[]} files
 * @param {(sent_bytes: number, all_bytes: number) => void} [on_progress]
 * @param {AbortSignal} [signal] cancels the upload, which then rejects with its reason
 * @returns {Promise<string>}
 */
export async function upload_files(files, on_progress = () => {}, signal) {
  check_upload(files);
  const all_bytes = total_bytes(files);
  on_progress(0, all_bytes);
  const { id } = await request("POST", "uploads");
  try {
    let done_bytes = 0;
    for (const file of files) {
      await put_file(id, file, (sent) => on_progress(done_bytes + sent, all_bytes), signal);
      done_bytes += file.size;
      on_progress(done_bytes, all_bytes);
    }
    return id;
  } catch (error) {
    await discard_upload(id);
    throw error;
  }
}
