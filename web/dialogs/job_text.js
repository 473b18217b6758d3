// A render job as the server describes it, and as the artist reads it.

import { as_sentence, counted, format_date, format_duration, label_of } from "../lib/text.js";

/**
 * @typedef {object} JobSettings
 * @property {number} width
 * @property {number} height
 * @property {number} samples
 * @property {string[]} passes
 * @property {string} format
 */

/**
 * @typedef {object} Job
 * @property {number} id
 * @property {string} name
 * @property {string} owner
 * @property {number} priority
 * @property {string} state one of `choices.job_states`
 * @property {number} frames
 * @property {number} frames_done
 * @property {boolean} has_preview
 * @property {number} progress from 0 to 1
 * @property {number | null} seconds_left
 * @property {string | null} waiting_for
 * @property {string | null} error of the last attempt that failed
 * @property {number} created in seconds since 1970, as are the next three
 * @property {number | null} started
 * @property {number | null} finished
 * @property {number | null} expires
 * @property {JobSettings} settings
 * @property {string[]} warnings
 */

/** @typedef {{jobs: Job[], next: number | null}} JobPage */

export const FORMAT_LABELS = { png: "PNG", jpg: "JPEG", exr: "EXR" };
export const PASS_LABELS = { beauty: "Picture", uv: "UV" };

export const WAITING_RULE =
  "Sculpting comes first: a job waits while any open view, yours too, is still rendering.";

/** @param {(string | false | null)[]} parts */
const joined = (parts) => parts.filter(Boolean).join(" · ");

/** @param {Job} job */
export function has_ended({ state }) {
  return state !== "queued" && state !== "running";
}

/** @param {Job} job */
export function is_one_picture({ frames, settings }) {
  return frames === 1 && settings.passes.length === 1;
}

/** @param {Job} job */
export function describe_settings({ frames, settings }) {
  const { width, height, samples, passes, format } = settings;
  return joined([
    frames > 1 && counted(frames, "frame"),
    `${width} × ${height}`,
    passes.includes("beauty") && counted(samples, "sample"),
    label_of(format, FORMAT_LABELS),
    passes.join() !== "beauty" && passes.map((pass) => label_of(pass, PASS_LABELS)).join(", "),
  ]);
}

/** @param {Job} job */
export function describe_state(job) {
  const { state, frames, frames_done, waiting_for, seconds_left, started, finished } = job;
  const count = frames > 1 && frames_done > 0 && `${frames_done} of ${counted(frames, "frame")}`;
  if (state === "queued") return joined(["Queued", count]);
  if (state === "running") {
    return joined([
      waiting_for ? `Waiting for ${waiting_for}` : "Rendering",
      `${Math.floor(100 * job.progress)}%`,
      count,
      !waiting_for && seconds_left !== null && `${format_duration(Math.max(1, seconds_left))} left`,
    ]);
  }
  const date = finished !== null && format_date(finished);
  if (state !== "done") return joined([label_of(state), count, date]);
  const seconds = Math.max(1, (finished ?? 0) - (started ?? finished ?? 0));
  return joined([`Done in ${format_duration(seconds)}`, date]);
}

/**
 * Empty unless something is wrong.
 * @param {Job} job
 */
export function describe_trouble({ state, error }) {
  if (!error || state === "done" || state === "cancelled") return "";
  return state === "failed" ? as_sentence(error) : as_sentence(`Trying again after: ${error}`);
}
