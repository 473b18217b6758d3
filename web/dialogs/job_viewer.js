// Shows a job's pictures in the page.

/** @import {Job} from "./job_text.js" */
import { api_url, request } from "../api/http.js";
import { label_of } from "../lib/text.js";
import { button } from "../ui/buttons.js";
import { Dialog } from "../ui/dialog.js";
import { make, set_text } from "../ui/dom.js";
import { download_url } from "../ui/download.js";
import { note } from "../ui/messages.js";
import { PASS_LABELS, describe_settings, is_one_picture } from "./job_text.js";

/** @typedef {{frame: number, pass: string, name: string}} JobResult */

/**
 * @param {Job} job
 * @returns {Promise<JobResult[]>}
 */
async function results_of(job) {
  const { results } = await request("GET", `jobs/${job.id}/results`);
  if (results.length === 0) throw new Error("this job has no finished pictures");
  return results;
}

/** @type {(job: Job, result: JobResult) => string} */
const result_url = (job, { name }) => api_url(`jobs/${job.id}/results/${encodeURIComponent(name)}`);

/**
 * The address changes with the picture, since a page keeps an image by its address.
 * @param {Job} job
 */
export function preview_url({ id, progress, state }) {
  return api_url(`jobs/${id}/preview.jpg?at=${progress}-${state}`);
}

/**
 * Through a link, so that the browser streams it to disk: a turntable may outgrow memory.
 * @param {Job} job
 */
export async function download_results(job) {
  const [first] = await results_of(job);
  download_url(is_one_picture(job) ? result_url(job, first) : api_url(`jobs/${job.id}/results.zip`));
}

/**
 * One picture at a time, with a slider that goes through the frames of each pass.
 * @param {Job} job
 * @param {JobResult[]} results
 * @param {HTMLImageElement} image
 */
function result_chooser(job, results, image) {
  const { passes } = job.settings;
  const sorted = [...results].sort(
    (a, b) => passes.indexOf(a.pass) - passes.indexOf(b.pass) || a.frame - b.frame,
  );
  const caption = make("small");
  const range = make("input", { type: "range", min: 0, max: sorted.length - 1, value: 0 });
  const show = () => {
    const result = sorted[range.valueAsNumber];
    const pass = label_of(result.pass, PASS_LABELS);
    set_text(caption, job.frames > 1 ? `${pass}, frame ${result.frame}` : pass);
    image.src = result_url(job, result);
  };
  range.addEventListener("input", show);
  show();
  return sorted.length > 1 && make("label", { class: "job-chooser" }, range, caption);
}

/** @param {Job} job with at least one finished frame */
export async function view_dialog(job) {
  const dialog = new Dialog(job.name, "wide");
  const image = make("img", { class: "job-picture", alt: `The picture of job ${job.id}` });
  const download = () => download_results(job).catch((error) => dialog.show_error(error));
  dialog.set_buttons(
    dialog.close_button("Done"),
    button(is_one_picture(job) ? "Download" : "Download ZIP", download, { kind: "primary" }),
  );
  const closed = dialog.open();
  const results = await dialog.run("Loading…", () => results_of(job));
  if (!results) return closed;

  const is_exr = job.settings.format === "exr";
  if (is_exr) image.src = preview_url(job);
  image.addEventListener("error", () => dialog.show_error("The picture could not be loaded."));
  dialog.set_body(
    image,
    is_exr
      ? note("Browsers cannot show EXR, so this is a small preview.")
      : result_chooser(job, results, image),
    note(describe_settings(job)),
  );
  return closed;
}
