// The server's HTTP API. Addresses are relative, since a proxy may serve Burin under a sub-path.

/** @import {Description, Right} from "./protocol.js" */

/**
 * @typedef {object} ProjectSummary
 * @property {string} id
 * @property {string} name
 * @property {{name: string}[]} objects
 * @property {number} modified in seconds since 1970
 * @property {number} bytes
 * @property {boolean} thumbnail
 * @property {string[]} warnings
 * @property {string} owner
 * @property {Right} right the caller's
 * @property {string} [fault] why it cannot be opened
 */

/** @typedef {ProjectSummary & {scene: Description}} Project */
/** @typedef {string} Role one of `choices.roles`, or "guest" for one who came by a link */
/** @typedef {{name: string, role: Role}} Person */
/** @typedef {Person} Me */

/**
 * A person, as an admin is told of them.
 * @typedef {object} Account
 * @property {string} name
 * @property {Role} role
 * @property {number} bytes of disk that their projects, bin and jobs take
 * @property {number | null} quota in bytes; null for no limit
 * @property {boolean} own_quota false where `quota` is the server's default
 * @property {string[]} projects the ids of those that they own
 */

/**
 * @typedef {object} BinEntry
 * @property {string} id
 * @property {string} name
 * @property {string} owner
 * @property {number} bytes
 * @property {number} deleted in seconds since 1970
 * @property {number} expires in seconds since 1970
 */

/**
 * @typedef {object} Sharing
 * @property {string} owner
 * @property {Right | "none"} everyone
 * @property {{name: string, right: Right}[]} people
 * @property {boolean} link whether there is one
 */

/**
 * Whether the person may make projects and render.
 * @param {Person} person
 */
export function may_create({ role }) {
  return role === "artist" || role === "admin";
}

export class ApiError extends Error {
  /**
   * @param {string} code the server's, or "offline" where it gave no answer
   * @param {string} message
   */
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

/** @param {string} path under api/v1 */
export function api_url(path) {
  return `api/v1/${path}`;
}

/**
 * @param {string} id
 * @param {...(string | number)} parts below the project
 */
export function project_path(id, ...parts) {
  return ["projects", id, ...parts].map(encodeURIComponent).join("/");
}

export function offline_error() {
  return new ApiError(
    "offline",
    "the server cannot be reached; check the connection and try again",
  );
}

/**
 * @param {number} status
 * @param {string} body
 */
export function error_of_reply(status, body) {
  if (status === 401)
    return new ApiError("unauthorized", "this browser’s token no longer works; open a new link");
  if (status === 429)
    return new ApiError("too_many_logins", "there were too many tries; wait a few seconds");
  try {
    const { code, message } = JSON.parse(body);
    if (typeof message === "string") return new ApiError(code, message);
  } catch {
    // A proxy's error page is not JSON.
  }
  if (status === 413)
    return new ApiError("too_large", "a proxy in front of the server refuses files this large");
  if (status === 403)
    return new ApiError("forbidden", "a proxy in front of the server forbids this");
  if (status >= 502 && status <= 504) return offline_error();
  return new ApiError("failed", `the server answered with status ${status}`);
}

/**
 * Resolves once the headers of a successful reply are in.
 * @param {string} method
 * @param {string} path under api/v1
 * @param {{body?: object, headers?: Record<string, string>, signal?: AbortSignal}} [options]
 */
export async function send(method, path, { body, headers, signal } = {}) {
  const response = await fetch(api_url(path), {
    method,
    signal,
    cache: "no-store",
    body: body && JSON.stringify(body),
    headers: { ...headers, ...(body && { "Content-Type": "application/json" }) },
  }).catch(() => {
    signal?.throwIfAborted();
    throw offline_error();
  });
  if (!response.ok) throw error_of_reply(response.status, await response.text());
  return response;
}

/**
 * Resolves to the reply's JSON, or to null if it has none. Throws with the server's message.
 * @param {string} method
 * @param {string} path under api/v1
 * @param {object} [body]
 * @returns {Promise<any>}
 */
export async function request(method, path, body) {
  const response = await send(method, path, { body });
  return response.status === 204 ? null : response.json();
}
