// The field in which a page that has no valid token asks for one.

import { error_of_reply, request } from "../api/http.js";
import { editor_url, sign_in_url } from "../api/page_urls.js";
import { error_text } from "../lib/text.js";
import { submit_button } from "./buttons.js";
import { fill, make } from "./dom.js";
import { labelled } from "./fields.js";
import { callout } from "./messages.js";

/**
 * Trades a token for the cookie. Throws if the server does not take it.
 * @param {string} token
 */
export async function sign_in(token) {
  const page = await fetch(sign_in_url(token), { cache: "no-store" }).catch(() => null);
  if (page && !page.ok) throw error_of_reply(page.status, await page.text());
  await request("GET", "me");
}

/**
 * @param {string} text a token, or a link that holds one
 * @returns {{token: string, project: string | null}}
 */
export function read_pasted(text) {
  const query = text.trim().match(/\?([^#]*)/)?.[1];
  const parameters = new URLSearchParams(query);
  return { token: parameters.get("token") ?? text.trim(), project: parameters.get("project") };
}

/** @param {() => unknown} on_success unless the link leads to another project */
export function token_form(on_success) {
  const input = make("input", { type: "password", required: true, autocomplete: "off" });
  const outcome = make("div");
  const form = make(
    "form",
    { class: "token-form" },
    make(
      "div",
      { class: "field-row" },
      labelled("Token or link", input),
      submit_button("Continue"),
    ),
    outcome,
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const { token, project } = read_pasted(input.value);
    sign_in(token).then(
      () => {
        form.reset();
        fill(outcome);
        if (!project || project === new URL(location.href).searchParams.get("project"))
          on_success();
        else location.assign(editor_url(project));
      },
      (error) => {
        const is_wrong = error.code === "unauthorized";
        const text = is_wrong ? "This server does not know that token." : error_text(error);
        fill(outcome, callout("error", text));
        input.select();
      },
    );
  });
  return form;
}
