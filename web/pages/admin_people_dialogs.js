// What an admin can do to people. Each function resolves once its dialog has closed.

/** @import {Account} from "../api/http.js" */
/** @import {SelectOption} from "../ui/fields.js" */
import { may_create, request } from "../api/http.js";
import { sign_in_url } from "../api/page_urls.js";
import { choices, limits } from "../constants.js";
import { name_input } from "../dialogs/prompts.js";
import { counted, format_bytes, label_of } from "../lib/text.js";
import { button, submit_button } from "../ui/buttons.js";
import { copy_field } from "../ui/copy_field.js";
import { Dialog } from "../ui/dialog.js";
import { make } from "../ui/dom.js";
import { labelled, radio_group, select, show_fields } from "../ui/fields.js";
import { callout, note } from "../ui/messages.js";
import { sign_in } from "../ui/token_form.js";

const GIGABYTE = 1024 ** 3;
const LEAST_QUOTA_GIGABYTES = 0.001;
const LOCAL_HOSTS = ["localhost", "127.0.0.1", "[::1]"];

/** @type {Record<string, string | undefined>} */
const ROLE_PURPOSES = {
  viewer: "Watches what is shared with them",
  artist: "Makes projects, sculpts and renders",
  admin: "Also manages people and every project",
};

/** @param {string} name */
function person_path(name) {
  return `people/${encodeURIComponent(name)}`;
}

/**
 * Turns a dialog into the one sight of a new token.
 * @param {Dialog} dialog
 * @param {{name: string, token: string, projects?: string[], shared?: string[]}} made
 */
function show_token(dialog, { name, token, projects = [], shared = [] }) {
  const link = new URL(sign_in_url(token), location.href);
  const { field, copier } = copy_field("Sign-in link", link.href);
  const inherited = `${counted(projects.length, "project")} that this name owned before`;
  dialog.set_title(`Sign-in link for ${name}`);
  dialog.set_body(
    note(`Copy it now: it is shown only this once. Anyone who has it can act as ${name}.`),
    make("div", { class: "field-row" }, field, copier),
    LOCAL_HOSTS.includes(link.hostname) &&
      note(`For another computer, put the server’s address in place of ${link.hostname}.`),
    projects.length > 0 && callout("done", `They get ${inherited}.`),
    shared.length > 0 &&
      callout(
        "warning",
        `This name still has rights to ${counted(shared.length, "project")} of others. ` +
          "If this is someone else, remove them and add them again before you send the link.",
      ),
  );
  dialog.set_buttons(dialog.close_button("Done"));
  // Enter in the link's field submits the form.
  dialog.on_submit = () => {};
  copier.focus();
}

export function add_dialog() {
  let role = "artist";
  const dialog = new Dialog("Add a person");
  const input = name_input({ required: true });
  const roles = radio_group(
    "Role",
    "choice-list",
    choices.roles.map((name) => [name, label_of(name), make("small", {}, ROLE_PURPOSES[name])]),
    role,
    (chosen) => (role = chosen),
  );
  dialog.set_body(labelled("Name", input), roles);
  dialog.set_buttons(dialog.close_button(), submit_button("Add"));
  dialog.on_submit = async () => {
    const body = { name: input.value.trim(), role };
    const made = await dialog.run("Adding…", () => request("POST", "people", body));
    if (made) show_token(dialog, made);
  };
  return dialog.open();
}

/**
 * @param {string} name
 * @param {boolean} is_me
 */
export function token_dialog(name, is_me) {
  const dialog = new Dialog(`New token for ${name}?`);
  async function replace() {
    const path = `${person_path(name)}/token`;
    const made = await dialog.run("Making a token…", () => request("POST", path));
    if (!made) return;
    show_token(dialog, { name, token: made.token });
    // This browser's cookie holds the old token.
    if (is_me) await sign_in(made.token).catch((error) => dialog.show_error(error));
  }
  dialog.set_body(note("The old token stops working at once. Their projects and shares stay."));
  dialog.set_buttons(dialog.close_button(), button("Replace token", replace, { kind: "primary" }));
  return dialog.open();
}

/** @param {Account} account */
export function quota_dialog({ name, bytes, quota, own_quota }) {
  let kind = !own_quota ? "default" : quota ? "own" : "none";
  const dialog = new Dialog(`Disk quota for ${name}`);
  const input = make("input", {
    type: "number",
    required: true,
    step: "any",
    min: LEAST_QUOTA_GIGABYTES,
    max: Math.floor(limits.largest_count / GIGABYTE),
    value: quota ? Number((quota / GIGABYTE).toPrecision(6)) : undefined,
  });
  const field = labelled("Quota in GB", input);
  const in_force = !own_quota && make("small", {}, quota ? format_bytes(quota) : "No limit");
  const kinds = radio_group(
    "Quota",
    "choice-list",
    [
      ["default", "The server’s default", in_force],
      ["none", "No limit"],
      ["own", "A quota of their own"],
    ],
    kind,
    (chosen) => {
      kind = chosen;
      show_fields(field, kind === "own");
    },
  );
  show_fields(field, kind === "own");
  dialog.set_body(note(`Their projects, bin and jobs take ${format_bytes(bytes)}.`), kinds, field);
  dialog.set_buttons(dialog.close_button(), submit_button("Save"));
  dialog.on_submit = async () => {
    const own = Math.round(GIGABYTE * input.valueAsNumber);
    const body = { quota: kind === "own" ? own : kind === "none" ? 0 : null };
    if (await dialog.run("Saving…", () => request("PATCH", person_path(name), body)))
      dialog.close();
  };
  return dialog.open();
}

/**
 * @param {Account} account
 * @param {Account[]} everyone
 * @param {boolean} is_me
 */
export function remove_dialog({ name, projects }, everyone, is_me) {
  const dialog = new Dialog(`Remove ${name}?`);
  /** @type {SelectOption[]} */
  const others = everyone
    .filter((other) => other.name !== name && may_create(other))
    .map((other) => [other.name, other.name]);
  const heir = select([["", "The next person of this name"], ...others], "");
  const remove = () =>
    dialog.run("Removing…", async () => {
      const query = heir.value && `?give_to=${encodeURIComponent(heir.value)}`;
      await request("DELETE", person_path(name) + query);
      dialog.close();
    });
  dialog.set_body(
    note(
      "Their token and their view-only links stop working, what is shared with them is " +
        "withdrawn, and their jobs end. ",
      projects.length > 0 ? "Their own projects are kept." : "They own no projects.",
    ),
    projects.length > 0 && labelled(`Give their ${counted(projects.length, "project")} to`, heir),
    is_me && callout("warning", "This is you. You will be signed out."),
  );
  dialog.set_buttons(dialog.close_button(), button("Remove", remove, { kind: "danger" }));
  return dialog.open();
}
