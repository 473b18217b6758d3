// The admin page: the server, its devices, its people and what they use.
// It keeps itself up to date.

/** @import {Account, Me} from "../api/http.js" */
/** @import {Reading, Resources} from "./admin_usage.js" */
import { ApiError, request } from "../api/http.js";
import { hide_token } from "../api/page_urls.js";
import { fill, find } from "../ui/dom.js";
import { PeopleTable } from "./admin_people.js";
import { device_card, server_card, viewer_table } from "./admin_tables.js";
import { usage } from "./admin_usage.js";
import { LoadError } from "./load_error.js";
import { show_header } from "./page_header.js";

const REFRESH_MS = 2000;

const report = find("#report", HTMLElement);
const load_error = new LoadError(report, "The server’s status cannot be shown", load);
const people_table = new PeopleTable(load);

/** @type {Reading | null} */
let last_reading = null;
let latest_load = 0;
let refresh_timer = 0;

/**
 * @param {Reading & Resources} reading
 * @param {Account[]} people
 * @param {Me} me
 */
function show(reading, people, me) {
  const { devices, viewers } = usage(reading, last_reading);
  last_reading = reading;
  people_table.show(people, viewers, me.name);
  // New tables would take away what is being pressed or copied.
  const selection = getSelection();
  const is_selected = selection?.type === "Range" && selection.containsNode(report, true);
  if (is_selected || report.querySelector("a:active")) return;
  const links = () => [...report.querySelectorAll("a")];
  const focused = links().findIndex((link) => link === document.activeElement);
  fill(find("#server", HTMLElement), server_card(reading));
  fill(find("#devices", HTMLElement), ...devices.map(device_card));
  fill(find("#viewers", HTMLElement), viewer_table(viewers));
  links()[focused]?.focus({ preventScroll: true });
}

async function load() {
  const this_load = ++latest_load;
  clearTimeout(refresh_timer);
  try {
    /** @type {Me} */
    const me = await request("GET", "me");
    show_header("admin", me);
    if (me.role !== "admin") throw new ApiError("forbidden", "this page is for admins only");
    const [status, { people }] = await Promise.all([
      request("GET", "status"),
      request("GET", "people"),
    ]);
    if (this_load !== latest_load) return;
    show({ ...status, at_ms: performance.now() }, people, me);
    load_error.clear();
    refresh_timer = setTimeout(() => document.hidden || load(), REFRESH_MS);
  } catch (error) {
    if (this_load === latest_load) load_error.show(error);
  }
}

hide_token();
show_header("admin", null);
document.addEventListener("visibilitychange", () => document.hidden || load());
load();
