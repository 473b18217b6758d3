// What the start page shows in place of the projects when it cannot list them.

import { ApiError, request } from "./api.js";
import { button, callout, fill, labelled, make, note } from "./project_dom.js";
import { error_text } from "./project_text.js";

/**
 * @param {unknown} error
 * @param {() => unknown} retry
 */
export function explain_failure(error, retry) {
  const is_offline = error instanceof ApiError && error.code === "offline";
  return [
    make("h2", {}, is_offline ? "The server cannot be reached" : "The projects cannot be listed"),
    note(is_offline ? "Check that Burin is running. This page keeps trying." : error_text(error)),
    button("Try now", retry),
  ];
}

/**
 * Trades a token for the cookie. Throws if the server does not take it.
 * @param {string} text the token, or a link that holds it
 */
async function sign_in(text) {
  const token = text.match(/[?&]token=([^&#\s]+)/)?.[1] ?? encodeURIComponent(text.trim());
  await fetch(`projects.html?token=${token}`, { cache: "no-store" }).catch(() => {});
  await request("GET", "projects");
}

/** @param {() => unknown} on_success */
export function token_form(on_success) {
  const input = make("input", { type: "password", required: true, autocomplete: "off" });
  const outcome = make("div");
  const form = make(
    "form",
    { class: "field-row" },
    labelled("Token or link", input),
    make("button", { class: "primary" }, "Continue"),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    sign_in(input.value).then(on_success, (error) => {
      const is_wrong = error.code === "unauthorized";
      fill(
        outcome,
        callout("error", is_wrong ? "That is not this server’s token." : error_text(error)),
      );
      input.select();
    });
  });
  return [
    make("h2", {}, "This server needs its token"),
    note("Open the link that Burin printed when it started, or paste it here."),
    form,
    outcome,
  ];
}
