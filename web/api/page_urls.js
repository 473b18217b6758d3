// The addresses of the pages. All are relative, since a proxy may serve Burin under a sub-path.

/** @param {string} id of a project */
export function editor_url(id) {
  return `./?project=${encodeURIComponent(id)}`;
}

/** @param {string} token */
export function sign_in_url(token) {
  return `projects.html?token=${encodeURIComponent(token)}`;
}

/** The page's response has set the cookie, and an address gets bookmarked and passed on. */
export function hide_token() {
  const url = new URL(location.href);
  url.searchParams.delete("token");
  history.replaceState(null, "", url);
}
