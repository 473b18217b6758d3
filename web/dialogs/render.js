// Sends the view, or a turntable that starts from it, to the server's queue.

/** @import {Job} from "./job_text.js" */
/** @import {JobWatch} from "./job_watch.js" */
/** @import {ProjectContext} from "./project_context.js" */
/** @import {RenderChoice} from "./render_form.js" */
import { offline_error, send } from "../api/http.js";
import { submit_button } from "../ui/buttons.js";
import { Dialog } from "../ui/dialog.js";
import { make } from "../ui/dom.js";
import { note } from "../ui/messages.js";
import { JobList } from "./job_list.js";
import { WAITING_RULE } from "./job_text.js";
import { RenderForm } from "./render_form.js";

const PAGE_SIZE = 10;

/** `crypto.randomUUID` is missing over plain HTTP. */
function random_key() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

/**
 * @param {ProjectContext} context
 * @param {RenderChoice} choice
 * @param {JobWatch} watch
 */
export async function render_dialog(context, choice, watch) {
  const project = context.project_id();
  const dialog = new Dialog("Render", "wide");
  const form = new RenderForm(choice, context.view_size());
  const list = new JobList({
    me: context.my_name(),
    project,
    page_size: PAGE_SIZE,
    blank: "No renders of this project yet",
    retried: (job) => watch.add(job),
  });
  /** A request whose reply was lost is sent again with its key, and so makes one job. */
  let unanswered = { body: "", key: "" };

  /** @returns {Promise<Job>} */
  async function submit() {
    const body = { project, camera: context.camera(), ...form.request };
    if (unanswered.body !== JSON.stringify(body))
      unanswered = { body: JSON.stringify(body), key: random_key() };
    const headers = { "Idempotency-Key": unanswered.key };
    const reply = await send("POST", "jobs", { body, headers });
    const job = await reply.json().catch(() => Promise.reject(offline_error()));
    unanswered = { body: "", key: "" };
    return job;
  }

  dialog.on_submit = async () => {
    const job = await dialog.run("Sending…", async (task) => {
      await task.catch_up(context.settled());
      return submit();
    });
    if (!job) return;
    watch.add(job);
    await list.show_newest();
    list.element.querySelector("li")?.scrollIntoView({ block: "nearest" });
  };

  const heading = make(
    "div",
    { class: "heading" },
    make("h3", {}, "This project’s jobs"),
    make("a", { href: "jobs.html", target: "_blank" }, "All jobs"),
  );
  const start = submit_button("Start render");
  start.autofocus = true;
  dialog.set_body(
    form.element,
    make("div", { class: "render-jobs" }, heading, note(WAITING_RULE)),
    list.element,
  );
  dialog.set_buttons(dialog.close_button("Done"), start);
  list.show_newest();
  await dialog.open();
  list.stop();
}
