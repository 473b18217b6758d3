// Browsers hide why a WebSocket's handshake failed, so the page asks over HTTP.

import { api_url, project_path } from "../../api/http.js";

/**
 * @typedef {"unreachable" | "unauthorized" | "forbidden" | "throttled" | "no_project" | "damaged"
 *   | "out_of_memory" | "storage_failed" | "refused"} Failure
 */
/** @typedef {{failure: Failure, detail?: string}} Diagnosis */

const TIMEOUT_MS = 5000;
/** @type {Record<number, Failure | undefined>} */
const BY_STATUS = {
  401: "unauthorized",
  403: "forbidden",
  409: "damaged",
  429: "throttled",
  507: "storage_failed",
};
/** @type {Failure[]} Those that are shown in the server's own words. */
const WITH_DETAIL = ["forbidden", "damaged", "out_of_memory", "storage_failed"];

/**
 * Whether it lasts until somebody does something about it.
 * @param {Failure} failure
 */
export function is_final(failure) {
  return ["unauthorized", "no_project", ...WITH_DETAIL].includes(failure);
}

/**
 * @param {Response} response
 * @returns {Promise<Diagnosis | null>} null if its status explains nothing
 */
async function explain(response) {
  if (response.ok) return null;
  // A proxy's error page is not JSON.
  const { code, message } = await response.json().catch(() => ({}));
  // A proxy answers 503 too, while the server is away.
  const failure = code === "out_of_memory" ? code : BY_STATUS[response.status];
  if (!failure) return null;
  return WITH_DETAIL.includes(failure) ? { failure, detail: message } : { failure };
}

/**
 * @param {string | null} project null for the one that the server opened
 * @returns {Promise<Diagnosis>}
 */
export async function diagnose(project) {
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  const ask = (/** @type {string} */ path, method = "GET") =>
    fetch(path, { method, cache: "no-store", signal });
  try {
    const list = await ask(api_url("projects"));
    if (!list.ok) return (await explain(list)) ?? { failure: "unreachable" };
    /** @type {{projects: {id: string}[]}} */
    const { projects } = await list.json();
    const found = projects.find(({ id }) => project === null || id === project);
    // The list does not say whether the served project is still in it, but the socket's route does.
    const served = found && project === null ? await ask("ws") : null;
    if (!found || served?.status === 404) return { failure: "no_project" };
    return (
      (served && served.status >= 500 ? await explain(served) : null) ??
      // Some damage shows only when the project is opened.
      (await explain(await ask(api_url(project_path(found.id))))) ??
      // Like the handshake and unlike a GET, a POST names its origin. This one can change nothing.
      (await explain(await ask(api_url("me"), "POST"))) ?? { failure: "refused" }
    );
  } catch {
    return { failure: "unreachable" };
  }
}
