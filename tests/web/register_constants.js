// Given to Node's --import, so that the page's modules find the server's constants.

import { register } from "node:module";

register("./constants_hooks.js", import.meta.url);
