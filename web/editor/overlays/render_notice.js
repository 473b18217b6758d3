/** @import {Job} from "../../dialogs/job_text.js" */
import { preview_url, view_dialog } from "../../dialogs/job_viewer.js";
import { make } from "../../ui/dom.js";
import { show_card } from "./notices.js";

/**
 * A card with the picture of a job that is done. A click shows it large.
 * @param {Job} job
 */
export function show_render_notice(job) {
  const opener = make(
    "button",
    { type: "button", class: "render-notice" },
    job.has_preview && make("img", { alt: "", src: preview_url(job) }),
    make("span", {}, "View and download"),
  );
  opener.addEventListener("click", () => view_dialog(job));
  show_card("render", `Job ${job.id} is done`, opener);
}
