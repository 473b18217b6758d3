// The server's status, and the rates that two readings of its counters give.

/** @import {Right} from "../api/protocol.js" */

/**
 * @typedef {object} ViewerStatus
 * @property {number} id
 * @property {string} name
 * @property {string} address
 * @property {Right} right
 * @property {number} width
 * @property {number} height
 * @property {boolean} sculpting
 * @property {number} queued_inputs
 * @property {number} seconds
 * @property {number} frames
 * @property {number} device_ms
 */

/**
 * @typedef {object} ProjectStatus
 * @property {string} id
 * @property {string} name
 * @property {number} device_bytes
 * @property {number} unsaved
 * @property {string | null} storage_fault
 * @property {ViewerStatus[]} viewers
 */

/**
 * @typedef {object} DeviceStatus
 * @property {string} name
 * @property {string} traversal
 * @property {boolean} answers
 * @property {string | null} warning
 * @property {number} used_bytes
 * @property {number} memory_bytes
 * @property {number} busy_ms
 * @property {ProjectStatus[]} projects
 */

/**
 * @typedef {object} Resources
 * @property {{used_bytes: number, budget_bytes: number}} memory
 * @property {{free_bytes: number, reserve_bytes: number}} disk
 */

/** @typedef {{devices: DeviceStatus[], at_ms: number}} Reading */

/** @param {DeviceStatus} device */
function viewers_of({ projects }) {
  return projects.flatMap((project) => project.viewers.map((viewer) => ({ ...viewer, project })));
}

/**
 * Rates are null where there is nothing to compare with, as after the server's restart.
 * @param {Reading} now
 * @param {Reading | null} before
 */
export function usage(now, before) {
  /** @type {(count: number, earlier?: number) => number | null} */
  const per_ms = (count, earlier) =>
    !before || earlier === undefined || count < earlier
      ? null
      : (count - earlier) / Math.max(1, now.at_ms - before.at_ms);
  const earlier = new Map(before?.devices.flatMap(viewers_of).map((viewer) => [viewer.id, viewer]));

  /** @param {DeviceStatus} device */
  function rated_viewers(device) {
    const viewers = viewers_of(device).map((viewer) => ({
      ...viewer,
      load: per_ms(viewer.device_ms, earlier.get(viewer.id)?.device_ms),
      frames_per_ms: per_ms(viewer.frames, earlier.get(viewer.id)?.frames),
    }));
    // Over so short a time, the viewers' counters can add up to more than has passed.
    const excess = Math.max(1, total_load(viewers));
    return viewers.map((viewer) => ({ ...viewer, load: viewer.load && viewer.load / excess }));
  }

  return {
    devices: now.devices.map((device, index) => ({
      ...device,
      load: per_ms(device.busy_ms, before?.devices[index]?.busy_ms),
    })),
    viewers: now.devices.flatMap(rated_viewers),
  };
}

/** @param {{load: number | null}[]} viewers */
export function total_load(viewers) {
  return viewers.reduce((sum, { load }) => sum + (load ?? 0), 0);
}
