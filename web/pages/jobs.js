// The jobs page: all of a person's render jobs, or everyone's for an admin.

/** @import {Me} from "../api/http.js" */
import { ApiError, may_create, request } from "../api/http.js";
import { hide_token } from "../api/page_urls.js";
import { JobList } from "../dialogs/job_list.js";
import { WAITING_RULE } from "../dialogs/job_text.js";
import { fill, find } from "../ui/dom.js";
import { note } from "../ui/messages.js";
import { LoadError } from "./load_error.js";
import { show_header } from "./page_header.js";

const PAGE_SIZE = 25;

const queue = find("#queue", HTMLElement);
const load_error = new LoadError(find("#jobs", HTMLElement), "The jobs cannot be listed", load);

/** @type {JobList | null} */
let list = null;

async function load() {
  try {
    /** @type {Me} */
    const me = await request("GET", "me");
    show_header("jobs", me);
    if (!may_create(me)) throw new ApiError("forbidden", "only artists and admins can render");
    list?.stop();
    list = new JobList({
      me: me.name,
      page_size: PAGE_SIZE,
      blank: "No jobs yet. Open a project and press Render.",
    });
    fill(queue, note(WAITING_RULE), list.element);
    load_error.clear();
    await list.show_newest();
  } catch (error) {
    load_error.show(error);
  }
}

hide_token();
show_header("jobs", null);
load();
