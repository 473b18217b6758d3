// What dialogs and panels are told of the project that the editor has open.

/** @import {Camera, Description, Size} from "../api/protocol.js" */
/** @import {Job} from "./job_text.js" */

/**
 * @typedef {object} ProjectContext
 * @property {() => string} project_id
 * @property {() => Description} scene
 * @property {() => Camera} camera
 * @property {() => Size} view_size at full resolution
 * @property {() => string} my_name
 * @property {() => boolean} is_owner
 * @property {(text: string, kind?: "error") => void} notify
 * @property {(job: Job) => void} show_render that is done
 * @property {() => Promise<void>} settled resolves once all inputs sent so far are shown
 */

export {};
