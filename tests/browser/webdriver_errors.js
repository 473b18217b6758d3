// Collects a page's errors in any browser. WebDriver can neither read the console nor run a script
// before the page's own, and WebKit prints no console under it. So a proxy adds such a script.

import { once } from "node:events";
import { createServer, request } from "node:http";
import { connect } from "node:net";
import { pipeline } from "node:stream";
import { text } from "node:stream/consumers";

/** A file, since the page's policy forbids inline scripts. */
const SCRIPT_PATH = "/record_errors.js";

/** Runs in the page. */
function record_errors() {
  const errors = (window.recorded_errors = []);
  const print = console.error;
  console.error = (...values) => (errors.push(values.join(" ")), print(...values));
  const descriptions = {
    error: ({ message, filename, lineno, target }) =>
      message ? `${message} at ${filename}:${lineno}` : `${target.outerHTML} did not load`,
    unhandledrejection: ({ reason }) => `${reason} at ${reason?.stack}`,
    securitypolicyviolation: ({ blockedURI }) => `the page's policy refused ${blockedURI}`,
  };
  for (const [type, describe] of Object.entries(descriptions))
    addEventListener(type, (event) => errors.push(describe(event)), { capture: true });
}

function forward_request(target, incoming, outgoing) {
  if (incoming.url === SCRIPT_PATH) {
    outgoing.writeHead(200, { "content-type": "text/javascript" }).end(`(${record_errors})();`);
    return;
  }
  const { method, url: path } = incoming;
  const headers = { ...incoming.headers, "accept-encoding": "identity" };
  const forwarded = request(target, { method, path, headers, agent: false }, async (reply) => {
    if (!reply.headers["content-type"]?.startsWith("text/html")) {
      pipeline(reply, outgoing.writeHead(reply.statusCode, reply.headers), () => {});
      return;
    }
    const page = (await text(reply)).replace("<head>", `$&<script src="${SCRIPT_PATH}"></script>`);
    const length = { "content-length": Buffer.byteLength(page) };
    outgoing.writeHead(reply.statusCode, { ...reply.headers, ...length }).end(page);
  });
  forwarded.on("error", () => outgoing.destroy());
  incoming.pipe(forwarded);
}

function forward_websocket(target, { url, headers }, socket) {
  const upstream = connect({ host: target.hostname, port: target.port, noDelay: true });
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  upstream.write(`GET ${url} HTTP/1.1\r\n${lines.join("")}\r\n`);
  pipeline(socket, upstream, socket, () => {});
}

/**
 * Resolves to an address that stands for `target`, and a function that stops the proxy. Pages from
 * that address list their errors in `window.recorded_errors`.
 */
export async function start_error_proxy(target) {
  const proxy = createServer((incoming, outgoing) => forward_request(target, incoming, outgoing));
  proxy.on("upgrade", (incoming, socket) => forward_websocket(target, incoming, socket));
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  const url = new URL(target);
  url.port = proxy.address().port;
  return { url, stop: () => proxy.close().closeAllConnections() };
}
