// A stroke's settings. docs/editing.md is the reference.
#pragma once

#include <array>
#include <glm/vec3.hpp>
#include <optional>
#include <string>

#include "base/json_reader.hpp"

namespace burin::protocol {

enum class Tool { draw, clay, smooth, flatten, crease, stamp, noise, paint, mask, erase };
enum class Shape { rocks, scales, cracks, pores, moss };
enum class Placement { follow, fixed, scatter };

inline constexpr std::array<std::string_view, 5> shape_names{"rocks", "scales", "cracks", "pores",
                                                             "moss"};

struct Brush {
  Tool tool = Tool::draw;
  double radius = 40;  ///< Pixels.
  double strength = 0.5;
  double falloff = 1;
  double spacing = 0.2;  ///< Radii.
  bool invert = false;
  bool pressure_strength = true;
  bool pressure_size = false;
  double smoothing = 0;  ///< Pixels.
  std::array<bool, 3> symmetry{};
  std::optional<glm::dvec3> symmetry_center;  ///< In the world; by default the object's origin.
  bool through_glass = false;
  std::optional<int> layer;

  std::optional<Shape> shape;
  std::string image;
  double rotation = 0;  ///< Degrees.
  Placement placement = Placement::follow;
  double grain = 0.3;  ///< Radii.
  int seed = 0;

  glm::vec3 color{0.8F};
  double height = 0;
  bool cutout = false;

  bool stamps() const {
    return (tool == Tool::stamp || tool == Tool::paint) && (shape || !image.empty());
  }
};

/// Throws an Error that gives the range of a setting that is outside it.
Brush read_brush(const JsonReader& json);

}  // namespace burin::protocol
