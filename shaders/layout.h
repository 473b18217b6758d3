// Layouts and constants shared by C++ and GLSL, written in the subset that both compile.
#ifndef BURIN_SHADERS_LAYOUT_H
#define BURIN_SHADERS_LAYOUT_H

#ifdef __cplusplus
#include <cstdint>
#include <glm/mat3x3.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>

namespace burin::layout {
using glm::ivec2;
using glm::ivec4;
using glm::mat3;
using glm::uvec2;
using glm::uvec4;
using glm::vec2;
using glm::vec3;
using glm::vec4;
using uint = std::uint32_t;
using Float = float;
using Uint = uint;
#else
#include "shaders/shared/dialect.glsl"
#endif

const int MATERIAL_FIXED_WORDS = 28;
const int MATERIAL_WORDS = MATERIAL_FIXED_WORDS
#define BURIN_MATERIAL_NUMBER(key, usual, low, high, label, slider_max, needs) +1  // NOLINT(bugprone-macro-parentheses)
#include "base/material_numbers.inc"
#undef BURIN_MATERIAL_NUMBER
    ;
const int MATERIAL_TEXELS = MATERIAL_WORDS / 4 + 1;  // An array cannot be empty, so there is padding.
const int MATERIAL_PADDING = 4 * MATERIAL_TEXELS - MATERIAL_WORDS;

#include "shaders/records.h"

// Geometry. All of it is in render space, where the scene's subject has a radius near 1.

const uint PRISM_DISPLACED = 0u;
const uint PRISM_FLAT = 1u;
const uint PRISM_SEAM = 2u;
const uint PRISM_KIND_MASK = 3u;
const uint PRISM_CUTOUT = 4u;
const uint PRISM_SMOOTH = 8u;  // Its shading normals are its displacement normals.
const uint PRISM_OBJECT_SHIFT = 8u;
const uint PRISM_OBJECT_MASK = 0xFFu;
const uint PRISM_MATERIAL_SHIFT = 16u;

/// How far a prism reaches into its neighbours, in barycentric units.
const float PRISM_OVERLAP = 1e-4f;
const float FLAT_OVERLAP = 4e-6f;
/// The most steps that a ray takes through one span of a prism.
const int MAX_STEPS = 2048;

const int PRISM_TEXELS = 9;
const int PRISM_PLANES_TEXELS = 4;
const int PRISM_SHADING_TEXELS = 5;

/// Four children. A reference is twice a node's index, or twice a prism's plus one.
struct BvhNode {
  vec4 planes[6];  // Low x, high x, low y, ...; an unused child has low above high.
  uvec4 children;
};
const int BVH_NODE_TEXELS = 7;
const int BVH_MAX_DEPTH = 20;

// Tile pools. A cell holds a tile and the next column and row, so one fetch can filter.
const int TILE_SHIFT = 6;
const int TILE_SIDE = 64;
const int CELL_SIDE = TILE_SIDE + 1;
const int LAYER_SHIFT = 4;
const int LAYER_CELLS = 16;  // Along each side.
const int LAYER_SIDE = LAYER_CELLS * CELL_SIDE;

// Shading.

const uint LIGHT_SUN = 0u;
const uint LIGHT_POINT = 1u;
const uint LIGHT_AREA = 2u;
const int MAX_LIGHTS = 16;

struct Light {
  vec3 position;
  uint type;
  vec3 direction;  // The way the light travels.
  float extent;    // Sun: 1 - cos of its angular radius. Point: radius. Area: area.
  vec4 radiance;   // For a point, intensity.
  vec4 side_u;     // An area's edges.
  vec4 side_v;
};

/// Bounces are aimed at this many glass objects, the largest. They find the others by chance.
const int MAX_GLASS_BOUNDS = 8;

const int ALBEDO_TABLE_SIDE = 32;

struct SceneConstants {
  vec3 bounds_low;
  uint reference_bits;  // Enough for any reference in the BVH.
  vec3 bounds_high;
  float render_to_world;
  vec3 environment_color;
  float environment_turn;   // In whole turns.
  ivec2 environment_cells;  // Zero where the environment is not worth sampling.
  uint light_count;
  float light_level;  // The radiance of a white surface in the open, roughly.
  vec4 ambient[9];    // The environment's irradiance over pi, as a quadratic in the normal.
  Light lights[MAX_LIGHTS];
  vec4 glass_bounds[MAX_GLASS_BOUNDS];  // Centre and radius, which is 0 after the last.
};

// Paths. A wave is the set of paths that are traced together, one segment at a time.

const uint GROUP_SIZE = 64u;
const int BLOCK_SIDE = 8;  // A group starts as a square of pixels.
/// Glass interactions that do not count as bounces: without them glass would be black at the rim.
const uint FREE_GLASS_EVENTS = 8u;

const uint NO_PRISM = 0xFFFFFFFFu;
const float FAR_AWAY = 1e30f;

// Path.state: bounces so far, glass events so far, the material that it is in plus one, and flags.
const uint STATE_BOUNCE_MASK = 0x1FFu;
const uint STATE_GLASS_SHIFT = 9u;
const uint STATE_GLASS_MASK = 0xFu << STATE_GLASS_SHIFT;
const uint STATE_MEDIUM_SHIFT = 13u;
const uint STATE_MEDIUM_MASK = 0x1FFFFu << STATE_MEDIUM_SHIFT;
const uint STATE_LAST = 1u << 30;    // It only gathers light, and scatters no more.
const uint STATE_FOLDED = 1u << 31;  // Its direction was mirrored to the right side of a surface.

struct PathResult {
  vec4 radiance;  // w: coverage.
  uvec4 guides;   // The albedo and the surface of PathSample, as halves.
  vec4 direct;
};

/// The length of a queue, and a VkDispatchIndirectCommand that covers it.
struct QueueCounter {
  uint groups_x;
  uint groups_y;
  uint groups_z;
  uint count;
};

const uint PASS_BEAUTY = 0u;
const uint PASS_DEPTH = 1u;
const uint PASS_NORMAL = 2u;
const uint PASS_UV = 3u;
const uint PASS_ALBEDO = 4u;
const uint PASS_MASK = 7u;
const uint TRACE_PREVIEW = 8u;
const uint TRACE_TRANSPARENT = 16u;
const uint TRACE_NO_EMITTERS = 32u;  // A path's last ray need only learn whether it escapes.
const uint TRACE_CLAY = 64u;
const uint TRACE_NORMALS = 128u;
const uint TRACE_MASKS = 256u;
const uint TRACE_ORTHOGRAPHIC = 512u;
const uint TRACE_SPARSE = 1024u;  // See View::sample_offset.
const uint TRACE_LAYER_MASKS = 2048u;

struct TraceConstants {
  vec3 eye;
  float aperture;
  vec3 right;
  float pixel_size;
  vec3 up;
  float focus;
  vec3 forward;
  float step_texels;
  ivec4 region;  // x, y, width, height.
  vec2 centre;
  uint first_sample;
  uint sample_count;
  uint seed;
  uint flags;
  uint bounces;
  float clamp_radiance;
  uint segment;
  uint capacity;  // Paths in each half of the path buffer.
};

// Post-processing: from the film to a picture.

const float LARGEST_HALF = 65000.0f;
const int POST_PROCESS_SIDE = 512;
const int DENOISE_PASSES = 3;
const int DENOISE_MARGIN = (1 << DENOISE_PASSES) + 1;
const int POST_PROCESS_SOURCE_SIDE = POST_PROCESS_SIDE + 2 * DENOISE_MARGIN;
const uint OUTPUT_FLOAT = 0u;
const uint OUTPUT_FILMIC = 1u;
const uint OUTPUT_LINEAR = 2u;

struct PostProcessConstants {
  ivec4 region;  // The pixels to write.
  ivec4 source;  // The pixels that may be read; the scratch images start at its corner.
  vec2 pixel_size;  // At the eye, and its growth with depth.
  float samples;
  float denoise;  // 0 to 1.
  float gain;
  uint tone;
  int pass;
  uint shows_guides;  // Depth times the gain, and gloss, in place of light.
  uint is_sparse;     // See View::sample_offset.
};

// Descriptor bindings. Set 0 is the scene with the tracer's working memory, and set 1 is a film.
const int BIND_SCENE = 0;
const int BIND_NODES = 1;
const int BIND_PRISMS = 2;
const int BIND_PRISM_SHADING = 3;
const int BIND_MATERIALS = 4;
const int BIND_ENVIRONMENT_CELLS = 5;
const int BIND_HEIGHTS = 6;
const int BIND_COLORS = 7;
const int BIND_ENVIRONMENT = 8;
const int BIND_ALBEDO_TABLE = 9;
const int BIND_PATHS = 10;
const int BIND_HITS = 11;
const int BIND_SHADOW_RAYS = 12;
const int BIND_RESULTS = 13;
const int BIND_COUNTERS = 14;
const int BIND_PICTURE = 15;
const int BIND_SCRATCH = 16;
const int BIND_ACCELERATION = 17;
const int BIND_PRISM_PLANES = 18;
const int BIND_PRIMITIVE_PRISMS = 19;
const int BIND_FILM_RADIANCE = 0;
const int BIND_FILM_MEANS = 1;

// The layers of that image.
const int FILM_ALBEDO = 0;
const int FILM_SURFACE = 1;
const int FILM_DIRECT = 2;
const int FILM_LAYERS = 3;

// Specialisation constants.
const int SPECIALISE_CUTOUTS = 0;
const int SPECIALISE_GLASS = 1;
const int SPECIALISE_MORE_MAPS = 2;
const int SPECIALISE_LOCAL_LIGHTS = 3;
const int SPECIALISE_OVERLAYS = 4;
const int SPECIALISE_COUNT = 5;

#ifdef __cplusplus
static_assert(sizeof(Prism) == PRISM_TEXELS * sizeof(vec4));
static_assert(sizeof(PrismPlanes) == PRISM_PLANES_TEXELS * sizeof(vec4));
static_assert(sizeof(PrismShading) == PRISM_SHADING_TEXELS * sizeof(vec4));
static_assert(sizeof(BvhNode) == BVH_NODE_TEXELS * sizeof(vec4));
static_assert(sizeof(Material) == MATERIAL_TEXELS * sizeof(vec4));
static_assert(sizeof(TraceConstants) <= 128, "Vulkan promises only 128 bytes of push constants");
}  // namespace burin::layout
#endif

#endif
