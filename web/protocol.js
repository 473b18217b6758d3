// The shapes of what travels on the WebSocket, and the server's limits on them.

export const PROTOCOL = 1;
export const MIN_VIEW_PIXELS = 16;
export const MAX_VIEW_PIXELS = 4096;
export const MIN_RADIUS_PIXELS = 1;
export const MAX_RADIUS_PIXELS = 512;
export const MAX_COORDINATE_PIXELS = 16384;
export const MAX_POINTS_PER_MESSAGE = 1024;

/** @typedef {[number, number, number]} Vector */
/** @typedef {{x: number, y: number}} Point */
/** @typedef {{width: number, height: number}} Size */
/** @typedef {{x: number, y: number, pressure: number}} StrokePoint */
/** @typedef {{tool: "draw", radius: number, strength: number, invert: boolean}} Brush */

/**
 * @typedef {object} Camera
 * @property {Vector} position
 * @property {Vector} target
 * @property {Vector} up
 * @property {number} fov vertical, in degrees
 */

/**
 * @typedef {object} SceneObject
 * @property {string} name
 * @property {boolean} sculptable
 * @property {{width: number, height: number, scale: number, midlevel: number}} [map]
 */

/**
 * @typedef {object} Welcome
 * @property {"welcome"} type
 * @property {number} protocol
 * @property {string} version
 * @property {string} project
 * @property {Camera} camera
 * @property {SceneObject[]} objects
 * @property {{center: Vector, radius: number}} bounds
 * @property {string} device
 * @property {string} traversal
 * @property {number} samples the count at which the view is final
 * @property {string[]} warnings
 */

/** @typedef {{type: "picked", id: number, object: string | null, sculptable: boolean}} Picked */
/** @typedef {{type: "error", code: string, message: string, seq?: number}} ServerError */
/** @typedef {Welcome | Picked | ServerError} ServerMessage */

/**
 * @typedef {object} FrameHeader
 * @property {number} frame the id to acknowledge
 * @property {number} seq the last input that the frame shows
 * @property {number} x
 * @property {number} y
 * @property {number} width
 * @property {number} height
 * @property {number} view_width
 * @property {number} view_height
 * @property {number} samples
 * @property {boolean} final
 * @property {number} undo steps available
 * @property {number} redo steps available
 */
