// The jobs page: all of a person's render jobs, or everyone's for an admin.

/** @import {Me} from "../api/http.js" */
import { ApiError, request } from "../api/http.js";
import { hide_token } from "../api/page_urls.js";
import { JobList } from "../dialogs/job_list.js";
import { WAITING_RULE } from "../dialogs/job_text.js";
import { find } from "../ui/elements.js";
import { describe_me } from "../ui/person.js";
import { fill, note } from "../ui/project_dom.js";
import { LoadError } from "./load_error.js";

const PAGE_SIZE = 25;

const queue = find("#queue", HTMLElement);
const load_error = new LoadError(find("#jobs", HTMLElement), "The jobs cannot be listed", load);

/** @type {JobList | null} */
let list = null;

async function load() {
  try {
    /** @type {Me} */
    const me = await request("GET", "me");
    fill(find("#me", HTMLElement), ...describe_me(me));
    find("#admin-link", HTMLElement).hidden = me.role !== "admin";
    if (me.role !== "artist" && me.role !== "admin")
      throw new ApiError("forbidden", "only artists and admins can render");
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
load();
