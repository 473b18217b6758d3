// A stroke's settings. docs/editing.md is the reference.
#pragma once

#include <array>
#include <glm/vec3.hpp>
#include <optional>
#include <string>

#include "base/json_reader.hpp"

namespace burin::protocol {

enum class Tool {
#define BURIN_TOOL(name, ...) name,
#include "protocol/tools.inc"
#undef BURIN_TOOL
};

/// A row of tools.inc.
struct ToolInfo {
  std::string_view name;
  std::string_view label;
  std::string_view key;                        ///< That chooses it in the editor.
  std::array<std::string_view, 2> directions;  ///< What it does plain, and inverted.
  std::string_view purpose;
  /// Those of the Brush's own settings that it reads. "shape" stands for all of a stamp's.
  std::vector<std::string_view> settings;
  /// JSON: where a stroke's defaults differ from Brush's, and where the editor's differ from those.
  std::string_view defaults = "{}";
  std::string_view editor_defaults = "{}";
  /// SVG paths in a 24 by 24 box: one is stroked, and one is filled faintly.
  std::string_view icon_line;
  std::string_view icon_shade;
};

/// In the order of Tool.
const std::vector<ToolInfo>& tool_infos();

enum class Shape { rocks, scales, cracks, pores, moss };
inline constexpr std::array<std::string_view, 5> shape_names{"rocks", "scales", "cracks", "pores",
                                                             "moss"};
/// These shapes repeat along a stroke, with this period in radii, and cover a surface without a
/// gap.
inline bool is_pattern(Shape shape) {
  return shape == Shape::scales || shape == Shape::pores;
}
inline constexpr double pattern_period = 0.5;

enum class Placement { follow, fixed, scatter };
inline const std::vector<std::string_view> placement_names{"follow", "fixed", "scatter"};
inline const std::vector<std::string_view> axis_names{"x", "y", "z"};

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
  int radial = 1;                             ///< Copies about an axis through that centre.
  int radial_axis = 1;
  bool through_glass = false;
  std::optional<int> layer;
  std::string tip;  ///< The name of a stamp that shapes each dab.
  bool invert_image = false;

  // Only some tools read these.
  std::optional<Shape> shape;
  std::string image;
  double rotation = 0;  ///< Degrees.
  Placement placement = Placement::follow;
  double grain = 0.3;  ///< Radii.
  int seed = 0;
  glm::vec3 color{0.8F};
  double height = 0;
  bool cutout = false;
  bool paints_color = true;
  std::optional<float> roughness;
  std::optional<float> metallic;
  bool image_colors = false;
  bool layer_mask = false;

  /// Whether its dabs have the form of a shape or an image.
  bool stamps() const;
  /// The built-in shape that it stamps, if it stamps one.
  std::optional<Shape> stamped_shape() const {
    return stamps() && image.empty() ? shape : std::nullopt;
  }
  /// Whether its dabs have a top.
  bool is_turned() const { return stamps() || !tip.empty(); }
};

/// Throws an Error that gives the range of a setting that is outside it.
Brush read_brush(const JsonReader& json);

/// For the editor: each setting's `default`, and for a number its `min` and `max`.
nlohmann::json describe_brush_settings();
/// For the editor: the defaults that depend on a brush's shape.
nlohmann::json describe_shapes();
/// For the editor: those of a brush that stamps an image.
nlohmann::json describe_image_defaults();
/// For the editor: the rows of tools.inc.
nlohmann::json describe_tools();

}  // namespace burin::protocol
