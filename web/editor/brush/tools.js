/** @import {Brush, ToolName} from "../../api/protocol.js" */

/**
 * @typedef {object} Tool
 * @property {ToolName} name
 * @property {string} label
 * @property {string} key
 * @property {string} purpose
 * @property {[string, string]} directions what it does plain, and inverted
 * @property {Partial<Brush>} defaults where they differ from the common ones
 */

/** @type {Tool[]} */
export const TOOLS = [
  {
    name: "draw",
    label: "Draw",
    key: "1",
    purpose: "Raises or lowers the surface.",
    directions: ["Raise", "Lower"],
    defaults: {},
  },
  {
    name: "clay",
    label: "Clay",
    key: "2",
    purpose: "Builds up flat coats, filling hollows first.",
    directions: ["Build", "Scrape"],
    defaults: { radius: 50, falloff: 0.6 },
  },
  {
    name: "smooth",
    label: "Smooth",
    key: "3",
    purpose: "Softens detail. Hold Shift with any tool.",
    directions: ["Soften", "Sharpen"],
    defaults: { radius: 50, strength: 0.6 },
  },
  {
    name: "flatten",
    label: "Flatten",
    key: "4",
    purpose: "Pulls the surface to a plane.",
    directions: ["Level", "Deepen"],
    defaults: { radius: 50, falloff: 0.6 },
  },
  {
    name: "crease",
    label: "Crease",
    key: "5",
    purpose: "Cuts a sharp groove or pinches a ridge.",
    directions: ["Groove", "Ridge"],
    defaults: { radius: 20, spacing: 0.08 },
  },
  {
    name: "stamp",
    label: "Stamp",
    key: "6",
    purpose: "Presses a shape or an image into the surface.",
    directions: ["Press", "Reverse"],
    defaults: { radius: 60, falloff: 0.25, spacing: 1.5, shape: "rocks" },
  },
  {
    name: "noise",
    label: "Noise",
    key: "7",
    purpose: "Roughens the surface.",
    directions: ["Add", "Subtract"],
    defaults: { radius: 60 },
  },
  {
    name: "paint",
    label: "Paint",
    key: "8",
    purpose: "Lays down colour and height, or cuts holes.",
    directions: ["Apply", "Remove"],
    defaults: { strength: 0.8 },
  },
  {
    name: "mask",
    label: "Mask",
    key: "9",
    purpose: "Protects an area from all other tools.",
    directions: ["Protect", "Free"],
    defaults: { strength: 1, falloff: 0.4 },
  },
  {
    name: "erase",
    label: "Erase",
    key: "0",
    purpose: "Takes the active layer back to nothing.",
    directions: ["Fade", "Boost"],
    defaults: { strength: 0.8 },
  },
];
