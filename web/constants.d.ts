// The types of /constants.js, which the server generates so that the page states no limit, default,
// range or list of choices itself. `burin constants` prints the same values as JSON.

/** The version of the WebSocket protocol. */
export const protocol: number;

/** By their names in base/limits.inc. Sizes are in bytes, and times in seconds. */
export const limits: Record<string, number>;

/** What the server takes where a request says nothing. */
export const defaults: {
  resolution: number;
  exported_triangles: number;
  crease_angle: number;
  base_triangles: number;
  bake_resolution: number;
  job: { format: string; passes: string[] };
  job_retries: number;
  jobs_per_page: number;
};

/** The values that the server accepts for each kind of choice, in its own order. */
export const choices: Record<
  | "axes"
  | "blends"
  | "examples"
  | "fill_map_kinds"
  | "fill_projections"
  | "fonts"
  | "job_states"
  | "layer_channels"
  | "light_types"
  | "map_kinds"
  | "mask_regions"
  | "mask_types"
  | "methods"
  | "passes"
  | "patterns"
  | "picture_formats"
  | "placements"
  | "primitives"
  | "projections"
  | "rights"
  | "roles"
  | "shadings"
  | "shapes"
  | "skies"
  | "subdivisions"
  | "tone_maps"
  | "up_axes",
  string[]
>;

/** The lengths that one unit of a mesh can stand for. */
export const units: { name: string; symbol: string; millimeters: number }[];

/** Each setting of a brush that has a default, and for a number its range. */
export const brush_settings: Record<string, { default: any; min?: number; max?: number }>;

/** The settings whose defaults depend on a brush's built-in shape. */
export const shape_defaults: Record<string, { spacing: number }>;

/** The defaults of a brush that has an uploaded image. */
export const image_defaults: { falloff: number; spacing: number };

export interface Tool {
  name: string;
  label: string;
  /** The key that chooses it; empty for none. */
  key: string;
  purpose: string;
  /** What it does plain, and inverted. */
  directions: [string, string];
  /** SVG paths in a 24 by 24 box: one is stroked, and one is filled faintly. */
  icon: { line: string; shade: string };
  /** The settings that the editor starts with, where they differ from `brush_settings`. */
  defaults: Record<string, any>;
  /**
   * Its settings beyond those of every tool. "shape" stands for shape, image, placement and
   * rotation together. The others are "grain", "color", "height" and "cutout".
   */
  settings: string[];
}

/** In the order of the tool rail. */
export const tools: Tool[];

/** A material's parameter that is one number. A range of 0 to 1 is shown as a percentage. */
export interface MaterialNumber {
  key: string;
  label: string;
  default: number;
  min: number;
  max: number;
  /** Where the slider ends; a value up to `max` can be typed. */
  slider_max: number;
  /** It has no effect, and is hidden, while the number with this key is 0. Empty for none. */
  needs: string;
}

export const material_numbers: MaterialNumber[];

/** A kind of file that an object can be exported as: objects/OBJECT/NAME.EXTENSION. */
export interface ExportKind {
  name: string;
  label: string;
  about: string;
  /** The first is the usual one. */
  formats: { extension: string; label: string }[];
  /** It comes as one file for each UDIM tile too. */
  has_tiles: boolean;
  needs_heights: boolean;
  /** Only an object whose description has `cage` has it. */
  needs_cage: boolean;
}

export const export_kinds: ExportKind[];

/** What an uploaded image can be used as. The role "unused" leaves it out. */
export const image_roles: { name: string; label: string }[];

/** The extensions, without their dots, that an import knows. */
export const import_extensions: Record<
  "archive" | "scene" | "mesh" | "image" | "package",
  string[]
>;
