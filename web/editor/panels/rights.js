/** @import {Right} from "../../api/protocol.js" */
import { show_toast } from "../overlays/notices.js";

/** @type {Record<Right, string>} */
const NEWS = {
  view: "You can now only view this project.",
  edit: "You can now edit this project.",
  own: "This project is now yours.",
};

/**
 * Shows the controls that a right allows, which rights.css picks by their `data-needs`, and tells
 * of a change.
 * @param {Right} right
 * @returns {boolean} whether it is another than before
 */
export function show_right(right) {
  const { dataset } = document.body;
  const former = dataset.right;
  // The server may say "none" just before it ends the connection.
  if (former === right || !(right in NEWS)) return false;
  dataset.right = right;
  const is_handed_over = former === "own" && right === "edit";
  if (former)
    show_toast(
      is_handed_over ? "This project has a new owner. You can still edit it." : NEWS[right],
    );
  if (right === "view") for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  return true;
}
