// Records that differ from ray to ray. Every field is made of 32-bit words.
//
// This file has no include guard: layout.h declares the records as they lie in memory, and the CPU
// back end declares them again with a vector of lanes for each word.

/// Where a map lies in a tile pool, or in the CPU back end's list of maps.
struct MapAddress {
  Uint first_tile;
  Uint size;  // Width in the low half and height in the high half; 0 for no map.
};

/// The volume corners * b + w * (rulings * b), for barycentric b and w from `low` to `high`.
/// The height of such a point, in object units, is w times the object-space length of its ruling.
///
/// A flat prism is a plain triangle. A seam is the wall over the edge from corner 0 to corner 1,
/// between the heights on its two sides; the far side's texel coordinates are x in corners[2].xy
/// and y in rulings[2].xy.
struct Prism {
  mat3 corners;
  mat3 rulings;
  Float low;
  Float high;
  vec3 texel_x;  // Of each corner; texel centres are at whole numbers.
  vec3 texel_y;
  vec3 gram_diagonal;  // Object-space dot products of the rulings: 00, 11, 22,
  vec3 gram_cross;     // and twice 01, 12, 20.
  Float slope;  // A bound on the change of height per texel.
  Uint tag;     // Kind, flags, object and material.
  MapAddress map;
};

/// A convex hull of a prism that is much tighter than its box. A point p lies in it if
/// dot(plane, (p, 1)) is at least 0 for each wall, and from 0 to 1 for the slab.
struct PrismPlanes {
  vec4 walls[3];
  vec4 slab;  // Between the caps.
};

/// What only shading needs of a prism.
struct PrismShading {
  vec4 normals[3];  // w: how far the smooth surface that the normals suggest is above the corner.
  // For the material's maps. Where relief fades towards a hard edge, u.w is the square of the length
  // that a unit ruling would have without that.
  vec4 u;
  vec4 v;
};

struct Material {
  vec3 color;
  Float alpha_cutoff;  // 0 unless the colour map cuts holes.
  MapAddress color_map;
  MapAddress paint_map;     // These two lie as the height map does. Paint is premultiplied.
  MapAddress cut_mask_map;  // Red is the mask, green the layer mask, and alpha the cut.
  vec2 uv_scale;            // One over the UDIM tiles of the material's own maps.
  MapAddress roughness_map;
  MapAddress metallic_map;
  MapAddress normal_map;
  MapAddress emission_map;
  MapAddress finish_map;  // As the paint: roughness, its cover, metallic and its cover.
  vec3 emission;
  vec3 absorption;
#define BURIN_MATERIAL_NUMBER(key, usual, low, high, label, slider_max, needs) Float key;
#include "base/material_numbers.inc"
#undef BURIN_MATERIAL_NUMBER
  Float padding[MATERIAL_PADDING];  // To whole texels.
};

/// One cell of the alias table that samples the environment.
struct EnvironmentCell {
  Float threshold;
  Uint alias;
  Float probability;
  Float alias_probability;
};

struct Path {
  vec3 origin;
  Uint id;
  vec3 direction;
  // Of the direction, for MIS. It is 0 where light sampling could not have found the direction, and
  // below 0 where a shadow ray has brought all the light that the path could find there.
  Float pdf;
  vec3 throughput;
  Uint state;
};

struct ShadowRay {
  vec3 origin;
  Uint id;
  vec3 direction;
  Float reach;
  vec4 radiance;  // w: 1 if it counts as direct light, and otherwise 0.
};

struct Hit {
  vec2 where;  // Weights of corners 1 and 2; on a seam, that of corner 1 and w.
  Float t;
  Uint prism;
};

/// What one path adds to its pixel. A pixel of the film has the same parts: sums of the radiance,
/// and means of the others.
struct PathSample {
  vec4 radiance;  // w: coverage.
  // w: gloss, which is how fast the look changes as the viewer turns, per radian. From its second
  // sample on, the film has the deviation of the direct light's luminance there, over the light level.
  vec4 albedo;
  vec4 surface;  // Shading normal and depth, zero on the background.
  vec4 direct;   // The radiance from before the first bounce; in the film over the light level,
                 // with the deviation of the rest in w.
};
