// What the panels are given to work with.

/** @import {Description} from "../api/protocol.js" */
/** @import {ProjectActions} from "../dialogs/project_actions.js" */
/** @import {MirrorCenter} from "./brush/mirror_center.js" */
/** @import {BrushSettings} from "./brush/settings.js" */
/** @import {Drag, EditMaker} from "./session/edit_queue.js" */
/** @import {Selection} from "./session/selection.js" */

/**
 * @typedef {object} Editor
 * @property {() => string} project_id
 * @property {() => Description} scene panels are not refreshed before there is one
 * @property {Selection} selection
 * @property {BrushSettings} settings
 * @property {MirrorCenter} mirror_center
 * @property {ProjectActions} actions
 * @property {(make: EditMaker, drag?: Drag) => void} edit the one way in which a panel changes the scene
 * @property {() => void} refresh the panels, after a choice that is not part of the scene
 */

export {};
