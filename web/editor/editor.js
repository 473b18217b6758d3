// What the panels are given to work with.

/** @import {ProjectActions} from "../dialogs/project_actions.js" */
/** @import {ProjectContext} from "../dialogs/project_context.js" */
/** @import {Drag} from "../ui/controls.js" */
/** @import {MirrorCenter} from "./brush/mirror_center.js" */
/** @import {BrushSettings} from "./brush/settings.js" */
/** @import {PointPrompt} from "./input/point_prompt.js" */
/** @import {DecalPlacement} from "./layers/decal_placement.js" */
/** @import {MaskView} from "./layers/mask_view.js" */
/** @import {NewLayers} from "./layers/new_layers.js" */
/** @import {EditMaker} from "./session/edit_queue.js" */
/** @import {Selection} from "./session/selection.js" */

/**
 * @typedef {object} EditorParts
 * @property {Selection} selection
 * @property {BrushSettings} settings
 * @property {MirrorCenter} mirror_center
 * @property {PointPrompt} point_prompt
 * @property {DecalPlacement} placement
 * @property {MaskView} mask_view
 * @property {NewLayers} new_layers
 * @property {ProjectActions} actions
 * @property {(make: EditMaker, drag?: Drag) => void} edit the one way in which a panel changes the scene
 * @property {() => void} make_room for the artist to point at the model
 * @property {() => void} refresh the panels, after a choice that is not part of the scene
 */

/** @typedef {ProjectContext & EditorParts} Editor no panel is refreshed without a scene */

export {};
