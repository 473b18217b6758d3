#include "server/sculpt/fill/projection.hpp"

#include <glm/glm.hpp>
#include <glm/gtx/component_wise.hpp>
#include <numbers>

#include "base/limits.hpp"
#include "base/vectorised.hpp"

namespace burin::sculpt {
namespace {

using glm::vec2;
using glm::vec3;
using scene::Fill;
using scene::FillProjection;

/// Where sides meet, each has a score: the square of its facing, plus this share of its height. All
/// within the second number of the best are mixed.
constexpr float score_per_height = 0.22F;
constexpr float mixed_scores = 0.06F;
/// A cylinder's ends begin where the square of the normal along its axis is this.
constexpr float cylinder_end_facing = 0.72F;
/// A decal is filtered a little more widely, or its steep outline would be a staircase.
constexpr float decal_blur_octaves = 0.7F;
/// However small it is, it reaches this many of the mesh's radii in front and behind.
constexpr float least_decal_reach = 0.05F;

/// Within 2e-6 of a radian, by a minimax polynomial on the first octant.
float quick_atan2(float y, float x) {
  constexpr float pi = std::numbers::pi_v<float>;
  const float ratio =
      std::min(std::abs(x), std::abs(y)) / std::max({std::abs(x), std::abs(y), 1e-30F});
  float angle = -0.0117212F;
  for (const float term : {0.05265332F, -0.11643287F, 0.19354346F, -0.33262347F, 0.99997726F})
    angle = angle * ratio * ratio + term;
  angle *= ratio;
  if (std::abs(y) > std::abs(x)) angle = pi / 2 - angle;
  return std::copysign(x < 0 ? pi - angle : angle, y);
}

/// A place in the maps.
struct MapPlace {
  vec2 uv;
  float scale;  ///< As sample_texture takes it.
  float weight;
};
using MapPlaces = std::array<MapPlace, 3>;

struct DecalFrame {
  DecalFrame(const Fill& fill, const TexelLayout& layout)
      : centre(fill.position - layout.mesh()->origin),
        normal(glm::normalize(fill.direction)),
        extent(fill.size * vec2(1, fill.maps.aspect())),
        reach(std::max(0.5F * glm::compMax(extent), least_decal_reach * layout.radius())) {
    const vec3 top = std::abs(normal.y) > 0.999F ? vec3(0, 0, -normal.y) : vec3(0, 1, 0);
    right = glm::normalize(glm::cross(top, normal));
    up = glm::cross(normal, right);
  }

  vec3 centre;
  vec3 normal;
  vec2 extent;
  float reach;
  vec3 right;
  vec3 up;
};

/// From points of the surface to places in a fill's maps.
class Projector {
 public:
  Projector(const Fill& fill, const TexelLayout& layout)
      : fill_(fill),
        decal_(fill, layout),
        middle_(layout.box().centre()),
        scale_(-std::log2(fill.size)) {
    // It turns the fill's axis to Y.
    upright_ = std::array{glm::mat3(0, 1, 0, 0, 0, -1, -1, 0, 0), glm::mat3(1),
                          glm::mat3(1, 0, 0, 0, 0, -1, 0, 1, 0)}[fill.axis];
    origin_ = upright_ * vec3(layout.mesh()->origin);
    const double angle = glm::radians(double{fill.rotation});
    const glm::dvec2 tile(fill.size, double{fill.size} * fill.maps.aspect());
    const auto to_tiles = [&](glm::dvec2 across) {
      return glm::dmat2(across / tile, glm::dvec2(-across.y, across.x) / tile);
    };
    const glm::dvec2 across(std::cos(angle), -std::sin(angle));
    to_tiles_ = to_tiles(across);

    // One turn must lead to the same place of a tile, so both size and rotation are rounded.
    radius_ = layout.mean_radius(fill.projection == FillProjection::sphere ? 3 : fill.axis);
    const double girth = 2 * std::numbers::pi * std::max(radius_, 1e-15F);
    glm::dvec2 tiles = glm::round(girth * across / tile);
    if (tiles == glm::dvec2(0)) tiles = glm::round(across);
    around_to_tiles_ = to_tiles(tiles * tile / girth);
    around_scale_ = scale_ + static_cast<float>(std::log2(glm::length(tiles * tile) / girth));
  }

  /// Returns how many places there are. With several, the weights are the squares of their facings.
  int find(const TexelPoint& point, MapPlaces& places) const {
    if (fill_.projection == FillProjection::uv) {
      places[0] = tiled(to_tiles_ * point.uv, point.uv_scale + scale_, 1);
      return 1;
    }
    if (fill_.projection == FillProjection::decal) return find_on_decal(point, places[0]);
    const vec3 at = upright_ * point.position + origin_;
    const vec3 normal = upright_ * point.normal;
    const vec3 facing = normal * normal;
    const auto flat = [&](vec2 place, float weight) {
      return tiled(to_tiles_ * place, point.scale + scale_, weight);
    };
    const vec2 from_above(at.x, normal.y < 0 ? at.z : -at.z);
    if (fill_.projection == FillProjection::planar) {
      places[0] = flat({at.x, -at.z}, 1);
      return 1;
    }
    int count = 0;
    if (fill_.projection == FillProjection::triplanar) {
      const float least = glm::compMax(facing) - score_per_height - mixed_scores;
      if (facing.x > least) places[count++] = flat({normal.x < 0 ? at.z : -at.z, at.y}, facing.x);
      if (facing.y > least) places[count++] = flat(from_above, facing.y);
      if (facing.z > least) places[count++] = flat({normal.z < 0 ? -at.x : at.x, at.y}, facing.z);
      return count;
    }
    const float end =
        fill_.projection == FillProjection::cylinder ? 2 * (facing.y - cylinder_end_facing) : -1;
    if (end < score_per_height + mixed_scores) places[count++] = around(point, at.y);
    if (end > -score_per_height - mixed_scores) places[count++] = flat(from_above, end);
    return count;
  }

 private:
  MapPlace tiled(vec2 tiles, float scale, float weight) const {
    const vec2 uv = glm::fract(tiles - fill_.offset);
    // A NaN fails the test too.
    return {uv.x + uv.y >= 0 ? uv : vec2(0), scale, weight};
  }

  MapPlace around(const TexelPoint& point, float height) const {
    const vec3 at = upright_ * (point.position - middle_);
    const float distance = std::sqrt(at.x * at.x + at.z * at.z);
    const float along =
        fill_.projection == FillProjection::sphere ? radius_ * quick_atan2(at.y, distance) : height;
    // Towards the axis the tiles crowd together.
    const float crowding = distance < 0.8F * radius_ ? std::log2(0.8F * radius_ / distance) : 0;
    return tiled(around_to_tiles_ * vec2(radius_ * quick_atan2(at.x, at.z), along),
                 point.scale + around_scale_ + crowding, 0);
  }

  int find_on_decal(const TexelPoint& point, MapPlace& place) const {
    const vec3 offset = point.position - decal_.centre;
    const vec2 uv =
        to_tiles_ * vec2(glm::dot(offset, decal_.right), glm::dot(offset, decal_.up)) + 0.5F;
    const float inside = glm::compMin((0.5F - glm::abs(uv - 0.5F)) * decal_.extent) / point.size;
    if (!(inside > 0)) return 0;
    const float depth = std::abs(glm::dot(offset, decal_.normal)) / decal_.reach;
    place = {glm::clamp(uv, 0.0F, 1.0F), point.scale + scale_ + decal_blur_octaves,
             glm::smoothstep(0.0F, 2.0F, inside) * glm::smoothstep(1.0F, 0.9F, depth) *
                 glm::smoothstep(0.05F, 0.25F, glm::dot(point.normal, decal_.normal))};
    return 1;
  }

  const Fill& fill_;
  DecalFrame decal_;
  vec3 middle_;
  float scale_;
  glm::mat3 upright_{};
  vec3 origin_{};
  glm::mat2 to_tiles_{};
  float radius_;
  glm::mat2 around_to_tiles_{};
  float around_scale_;
};

/// What the maps hold at one texel. Greys are shares of their textures' ranges.
struct MapValues {
  FourFloats color{};
  float height = 0;
  float roughness = 0;
  float metallic = 0;
  float opacity = 0;
};

/// The maps that the fill's channels need.
scene::FillMaps used_maps(const Fill& fill) {
  namespace channel = scene::layer_channel;
  scene::FillMaps maps = fill.maps;
  if (!fill.channels[channel::roughness]) maps.roughness = nullptr;
  if (!fill.channels[channel::metallic]) maps.metallic = nullptr;
  if (maps.color && maps.color->is_opaque && !(fill.channels[channel::color] && fill.own_colors))
    maps.color = nullptr;
  return maps;
}

/// Sides are mixed by their heights, as a plain mean would muddy them.
MapValues read_maps(const scene::FillMaps& maps, MapPlaces& places, int count, scene::Edges edges) {
  const auto grey = [&](const auto& texture, const MapPlace& place) {
    return texture ? sample_texture(*texture, place.uv, place.scale, edges) : 1.0F;
  };
  const auto color = [&](const MapPlace& place) {
    return maps.color ? sample_texture(*maps.color, place.uv, place.scale, edges)
                      : FourFloats{1, 1, 1, 1};
  };
  if (const MapPlace& only = places[0]; count == 1)
    return {color(only), grey(maps.height, only), grey(maps.roughness, only),
            grey(maps.metallic, only), grey(maps.opacity, only)};

  std::array<float, 3> heights{};
  float best = -2;
  for (int i = 0; i < count; ++i) {
    heights[i] = grey(maps.height, places[i]);
    best = std::max(best, places[i].weight += score_per_height * heights[i]);
  }
  float total = 0;
  for (int i = 0; i < count; ++i)
    total += places[i].weight = std::max(places[i].weight - best + mixed_scores, 0.0F);

  MapValues values;
  for (int i = 0; i < count; ++i) {
    const MapPlace& place = places[i];
    if (place.weight == 0) continue;
    const float share = place.weight / total;
    values.height += share * heights[i];
    values.color += share * color(place);
    values.roughness += share * grey(maps.roughness, place);
    values.metallic += share * grey(maps.metallic, place);
    values.opacity += share * grey(maps.opacity, place);
  }
  return values;
}

BURIN_VECTORISED void read_tile(const Fill& fill, const Projector& projector,
                                const scene::FillMaps& maps, const TexelPoints& points,
                                const Tile& wanted, std::vector<MapValues>& values) {
  const bool is_decal = fill.projection == FillProjection::decal;
  for (int i = 0; i < tile_texels; ++i) {
    MapPlaces places;
    const int count = points[i].size > 0 && wanted[i] != 0 ? projector.find(points[i], places) : 0;
    if (count == 0) continue;
    const float fade = is_decal ? places[0].weight : 1;
    values[i] =
        read_maps(maps, places, count, is_decal ? scene::Edges::hold : scene::Edges::repeat);
    values[i].opacity *= fade;
  }
}

}  // namespace

bool reaches(const Fill& fill, const TexelLayout& layout, int tile) {
  if (!layout.has_faces(tile)) return false;
  if (fill.projection != FillProjection::decal) return true;
  const DecalFrame decal(fill, layout);
  const geometry::Box& box = layout.box_of(tile);
  const vec3 offset = box.centre() - decal.centre;
  // The padding lies beyond the faces.
  const vec3 half = 0.5F * box.size() + 3 * layout.finest_cell();
  const auto gap = [&](vec3 axis) {
    return std::abs(glm::dot(offset, axis)) - glm::dot(half, glm::abs(axis));
  };
  return gap(decal.normal) < decal.reach &&
         std::max(gap(decal.right), gap(decal.up)) < 0.5F * glm::length(decal.extent);
}

FillTile project(const Fill& fill, const TexelLayout& layout, const TexelPoints& points,
                 const Tile& wanted) {
  namespace channel = scene::layer_channel;
  const scene::FillMaps maps = used_maps(fill);
  const bool is_decal = fill.projection == FillProjection::decal;
  std::vector<MapValues> values;
  if (is_decal || maps != scene::FillMaps{}) {
    values.resize(tile_texels);
    read_tile(fill, Projector(fill, layout), maps, points, wanted, values);
  }
  const auto tile_of = [&](const auto& value_of) {
    const std::shared_ptr<Tile> tile = new_tile();
    std::ranges::transform(values, tile->begin(), value_of);
    return shared_if_flat(tile);
  };
  const auto scaled = [&](float factor, const auto& map, float MapValues::*value) {
    return map ? tile_of([&](const MapValues& at) { return factor * (at.*value); })
               : flat_tile(factor);
  };

  FillTile result;
  if (fill.channels[channel::height]) {
    const float most = limits::sculpted_radii * layout.radius();
    const auto height = [&](float value) {
      return std::clamp((value - fill.midlevel) * fill.depth, -most, most);
    };
    // A texel of no face has no colour, not even an alpha.
    result.height = maps.height ? tile_of([&](const MapValues& at) {
      return at.opacity + at.color[3] > 0 ? height(maps.height->value(at.height)) : 0;
    })
                                : flat_tile(height(1));
  }
  for (int i = 0; i < 3 && fill.channels[channel::color]; ++i) {
    result.color[i] = maps.color && fill.own_colors ? tile_of([&](const MapValues& at) {
      return fill.color[i] * at.color[i] / std::max(at.color[3], 1e-6F);
    })
                                                    : flat_tile(fill.color[i]);
  }
  if (fill.channels[channel::roughness])
    result.roughness = scaled(fill.roughness, maps.roughness, &MapValues::roughness);
  if (fill.channels[channel::metallic])
    result.metallic = scaled(fill.metallic, maps.metallic, &MapValues::metallic);
  if (is_decal || maps.opacity || (maps.color && !maps.color->is_opaque))
    result.opacity =
        tile_of([](const MapValues& at) { return std::min(at.opacity * at.color[3], 1.0F); });
  return result;
}

}  // namespace burin::sculpt
