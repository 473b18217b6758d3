// Has the browser save a file.

import { make } from "./dom.js";

/** Browsers read a blob some time after the click, and do not say when. */
const BLOB_LIFETIME_MS = 60000;

/**
 * @param {string} url
 * @param {string} [name] without one, the server's
 */
export function download_url(url, name = "") {
  make("a", { href: url, download: name }).click();
}

/**
 * @param {Blob} blob
 * @param {string} name
 */
export function download_blob(blob, name) {
  const url = URL.createObjectURL(blob);
  download_url(url, name);
  setTimeout(() => URL.revokeObjectURL(url), BLOB_LIFETIME_MS);
}
