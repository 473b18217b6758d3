// The shapes of what travels on the WebSocket. Their limits and choices are in constants.js.

/** @typedef {[number, number, number]} Vector */
/** @typedef {{x: number, y: number}} Point */
/** @typedef {{width: number, height: number}} Size */
/** @typedef {{x: number, y: number, pressure: number}} StrokePoint */
/** @typedef {{center: Vector, radius: number}} Bounds */
/** @typedef {string} Shading one of `choices.shadings` */
/** @typedef {string} Right one of `choices.rights` */
/** @typedef {{id: number, name: string, right: Right, following: number | null}} Peer */
/** @typedef {{type: string} & Record<string, unknown>} Edit an edit, an undo or a redo */

/**
 * @typedef {object} Brush
 * @property {string} tool
 * @property {number} radius
 * @property {number} strength
 * @property {number} falloff
 * @property {number} spacing
 * @property {boolean} invert
 * @property {boolean} pressure_strength
 * @property {boolean} pressure_size
 * @property {number} smoothing
 * @property {string[]} symmetry
 * @property {Vector} [symmetry_center] in the world
 * @property {number} radial copies around `radial_axis`
 * @property {string} radial_axis
 * @property {boolean} [straight] whether the stroke is a line between its ends; never sent
 * @property {boolean} through_glass
 * @property {number} rotation
 * @property {string} placement
 * @property {number} grain
 * @property {Vector} color
 * @property {number} height
 * @property {boolean} cutout
 * @property {string} [shape]
 * @property {string} [image]
 * @property {string} [tip] a stamp that shapes the dabs of a tool that takes no `image`
 * @property {boolean} image_colors
 * @property {boolean} invert_image
 * @property {boolean} paints_color
 * @property {number} [roughness] is sent only with `paints_roughness`
 * @property {number} [metallic] is sent only with `paints_metallic`
 * @property {boolean} [paints_roughness] never sent
 * @property {boolean} [paints_metallic] never sent
 * @property {boolean} layer_mask
 * @property {number} [seed]
 * @property {number} [layer]
 */

/**
 * @typedef {object} Camera
 * @property {Vector} position
 * @property {Vector} target
 * @property {Vector} up
 * @property {number} fov vertical, in degrees
 * @property {string} projection one of `choices.projections`
 * @property {number} height of an orthographic view; 0 for what `fov` shows at the target
 * @property {number} aperture the lens's radius; 0 for a pinhole
 * @property {number} focus the sharp plane's depth; 0 for the target's
 */

/**
 * @typedef {Pick<Camera, "position" | "target" | "up" | "fov"> & Partial<Camera>} SceneCamera
 *   as the server sends it, without the keys that are at their defaults
 */

/**
 * Lengths, points and directions are in the mesh's own space.
 * @typedef {object} Fill
 * @property {string} projection one of `choices.fill_projections`
 * @property {string} axis
 * @property {number} size one tile's width; in UV units for the projection "uv"
 * @property {number} rotation in degrees
 * @property {[number, number]} offset in tiles
 * @property {number} depth
 * @property {number} midlevel
 * @property {string[]} channels those that it applies
 * @property {Vector} color
 * @property {number} roughness
 * @property {number} metallic
 * @property {boolean} own_colors
 * @property {string[]} maps of `choices.fill_map_kinds`
 * @property {number} aspect its images' height over their width
 * @property {string} [pattern]
 * @property {string} [text]
 * @property {string} [font]
 * @property {Vector} [position] a decal's centre
 * @property {Vector} [direction] a decal's outward normal
 */

/**
 * Each type has only some of the optional keys.
 * @typedef {object} Mask
 * @property {string} type one of `choices.mask_types`
 * @property {boolean} invert
 * @property {[number, number]} levels
 * @property {number} [radius]
 * @property {Vector} [direction]
 * @property {number} [angle]
 * @property {number} [fade]
 * @property {string} [axis]
 * @property {[number, number]} [range]
 * @property {number} [size]
 * @property {number} [seed]
 * @property {string} [image]
 */

/**
 * @typedef {object} Layer
 * @property {number} id
 * @property {string} name
 * @property {number} strength
 * @property {boolean} visible
 * @property {number} opacity
 * @property {string} blend one of `choices.blends`
 * @property {string[]} channels those that it carries
 * @property {boolean} painted_mask whether it has one
 * @property {Mask[]} masks
 * @property {Fill} [fill] only a fill or a decal has it
 */

/**
 * @typedef {object} MaterialBase
 * @property {string} name
 * @property {Vector} color
 * @property {Vector} emission
 * @property {Vector} absorption
 * @property {boolean} cutout
 * @property {string[]} maps
 */

/** @typedef {MaterialBase & Record<string, any>} Material with each of `material_numbers` too */

/**
 * @typedef {object} HeightMap
 * @property {number} width
 * @property {number} height
 * @property {number} scale
 * @property {number} midlevel
 * @property {number[]} [udims]
 * @property {[number, number]} [tile] the size of one UDIM tile
 */

/**
 * @typedef {object} SceneObject
 * @property {string} name
 * @property {boolean} sculptable
 * @property {number} triangles
 * @property {Bounds} bounds
 * @property {{min: Vector, max: Vector}} box in the mesh's own space
 * @property {{translate: Vector, rotate: Vector, scale: Vector}} transform
 * @property {string} up the mesh's axis that is turned to +Y before the transform
 * @property {string | null} unit the name of one of `units`
 * @property {number | null} crease_angle in degrees
 * @property {string} subdivision one of `choices.subdivisions`
 * @property {boolean} cage whether it has a subdivision cage to export
 * @property {boolean} flip_v
 * @property {boolean} overlapping_uvs
 * @property {boolean} masked
 * @property {HeightMap} [map]
 * @property {Layer[]} layers from the bottom up
 * @property {Material[]} materials
 */

/**
 * @typedef {object} Light
 * @property {string} type one of `choices.light_types`
 * @property {Vector} color
 * @property {number} intensity
 * @property {Vector} [position]
 * @property {Vector} [direction] where the light goes
 * @property {number} [angle]
 * @property {number} [radius]
 * @property {[number, number]} [size]
 */

/**
 * @typedef {object} Description
 * @property {string} name
 * @property {Bounds} bounds
 * @property {SceneCamera} camera
 * @property {SceneObject[]} objects
 * @property {Light[]} lights
 * @property {{preset: string, has_map: boolean, color: Vector, intensity: number, rotation: number}} environment
 * @property {{samples: number, bounces: number, exposure: number, tone_map: string}} render
 * @property {string[]} stamps
 * @property {string[]} warnings
 */

/**
 * @typedef {object} Welcome
 * @property {"welcome"} type
 * @property {number} protocol
 * @property {string} version
 * @property {string} project
 * @property {SceneCamera} camera
 * @property {Description} scene
 * @property {Peer} you
 * @property {string | null} storage_fault
 * @property {string} device
 * @property {string} traversal
 * @property {number} samples the count at which the view is final
 * @property {string[]} warnings
 */

/**
 * @typedef {object} Picked
 * @property {"picked"} type
 * @property {number} id
 * @property {string | null} object
 * @property {boolean} sculptable
 * @property {boolean} glass
 * @property {Vector} [position]
 * @property {Vector} [normal] of the base mesh
 * @property {Vector} [tilt]
 * @property {Vector} [color]
 * @property {number} [roughness]
 * @property {number} [metallic]
 */

/**
 * @typedef {object} PeerCursor
 * @property {"cursor"} type
 * @property {number} peer
 * @property {Vector | null} position null off the model
 * @property {number} radius in world space
 * @property {boolean} sculpting
 */

/** @typedef {{type: "peers", peers: Peer[]}} Peers */
/** @typedef {{type: "camera"} & SceneCamera} FollowedCamera */
/** @typedef {{type: "scene", scene: Description}} SceneChanged */
/** @typedef {{type: "saved", seq: number}} Saved */
/** @typedef {{type: "storage", fault: string | null}} StorageState */
/** @typedef {{type: "error", code: string, message: string, seq?: number}} ServerError */

/**
 * @typedef {Welcome | SceneChanged | Saved | StorageState | Picked | ServerError | Peers | PeerCursor
 *   | FollowedCamera} ServerMessage
 */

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
 * @property {"paths" | "preview"} shading
 * @property {boolean} final
 * @property {number} undo steps available
 * @property {number} redo steps available
 */

export {};
