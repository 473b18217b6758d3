#include "protocol/brush.hpp"

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "protocol/message_fields.hpp"

namespace burin::protocol {
namespace {

struct NumberSetting {
  const char* key;
  double Brush::*value;
  double min;
  double max;
};

constexpr auto number_settings = std::to_array<NumberSetting>(
    {{"radius", &Brush::radius, limits::min_brush_radius_pixels, limits::max_brush_radius_pixels},
     {"strength", &Brush::strength, 0, 1},
     {"falloff", &Brush::falloff, 0, 1},
     {"spacing", &Brush::spacing, limits::min_spacing_radii, limits::max_spacing_radii},
     {"smoothing", &Brush::smoothing, 0, limits::smoothing_pixels},
     {"rotation", &Brush::rotation, -360, 360},
     {"grain", &Brush::grain, limits::min_grain_radii, limits::max_grain_radii},
     {"height", &Brush::height, -1, 1}});

constexpr auto flag_settings = std::to_array<std::pair<const char*, bool Brush::*>>(
    {{"invert", &Brush::invert},
     {"pressure_strength", &Brush::pressure_strength},
     {"pressure_size", &Brush::pressure_size},
     {"through_glass", &Brush::through_glass},
     {"cutout", &Brush::cutout},
     {"paints_color", &Brush::paints_color},
     {"image_colors", &Brush::image_colors},
     {"invert_image", &Brush::invert_image},
     {"layer_mask", &Brush::layer_mask}});

/// The defaults of a brush that stamps, so that its dabs stand apart and keep their edges.
constexpr double stamp_falloff = 0.25;
constexpr double stamp_spacing = 1.5;
/// An image keeps its whole rectangle.
constexpr double image_falloff = 0;

double spacing_for(Shape shape) {
  return is_pattern(shape) ? pattern_period : stamp_spacing;
}

void read_settings(const JsonReader& json, Brush& brush) {
  // The shape comes first, as two defaults depend on it.
  if (json["shape"])
    brush.shape =
        static_cast<Shape>(json["shape"].choice({shape_names.begin(), shape_names.end()}));
  if (json["image"]) brush.image = json["image"].name();
  if (json["tip"]) brush.tip = json["tip"].name();
  const std::optional<Shape> shape = brush.stamped_shape();
  if (brush.is_turned()) brush.falloff = shape ? stamp_falloff : image_falloff;
  if (brush.stamps()) brush.spacing = shape ? spacing_for(*shape) : stamp_spacing;
  if (json["roughness"]) brush.roughness = static_cast<float>(json["roughness"].number(0, 1));
  if (json["metallic"]) brush.metallic = static_cast<float>(json["metallic"].number(0, 1));
  for (const NumberSetting& setting : number_settings) {
    if (json[setting.key])
      brush.*setting.value = json[setting.key].number(setting.min, setting.max);
  }
  for (const auto& [key, value] : flag_settings) {
    if (json[key]) brush.*value = json[key].boolean();
  }
  if (json["symmetry"]) {
    for (const JsonReader& axis : json["symmetry"].items(axis_names.size()))
      brush.symmetry.at(axis.choice(axis_names)) = true;
  }
  if (json["symmetry_center"]) brush.symmetry_center = read_point(json["symmetry_center"]);
  if (json["radial"])
    brush.radial = static_cast<int>(json["radial"].integer(1, limits::radial_copies));
  if (json["radial_axis"])
    brush.radial_axis = static_cast<int>(json["radial_axis"].choice(axis_names));
  constexpr int any = std::numeric_limits<int>::max();
  if (json["layer"]) brush.layer = static_cast<int>(json["layer"].integer(0, any));
  if (json["seed"]) brush.seed = static_cast<int>(json["seed"].integer(0, any));
  if (json["placement"])
    brush.placement = static_cast<Placement>(json["placement"].choice(placement_names));
  if (json["color"]) {
    const auto [red, green, blue] = json["color"].triple(0, 1);
    brush.color = {red, green, blue};
  }
}

Brush default_brush(std::size_t tool) {
  Brush brush{.tool = static_cast<Tool>(tool)};
  read_settings(JsonReader(parse_json(tool_infos()[tool].defaults)), brush);
  return brush;
}

}  // namespace

const std::vector<ToolInfo>& tool_infos() {
  static const std::vector<ToolInfo> infos{
#define BURIN_TOOL(tool, ...) {.name = #tool, __VA_ARGS__},
#include "protocol/tools.inc"
#undef BURIN_TOOL
  };
  return infos;
}

bool Brush::stamps() const {
  return (shape || !image.empty()) &&
         std::ranges::count(tool_infos()[static_cast<std::size_t>(tool)].settings, "shape") > 0;
}

Brush read_brush(const JsonReader& json) {
  if (!json) json.refuse("an object with tool, radius and strength");
  std::vector<std::string_view> names(tool_infos().size());
  std::ranges::transform(tool_infos(), names.begin(), &ToolInfo::name);
  Brush brush = default_brush(json["tool"] ? json["tool"].choice(names)
                                           : static_cast<std::size_t>(Brush{}.tool));
  read_settings(json, brush);
  return brush;
}

nlohmann::json describe_brush_settings() {
  const Brush usual;
  nlohmann::json settings;
  for (const NumberSetting& setting : number_settings)
    settings[setting.key] = {
        {"default", usual.*setting.value}, {"min", setting.min}, {"max", setting.max}};
  for (const auto& [key, value] : flag_settings) settings[key]["default"] = usual.*value;
  settings["placement"]["default"] = placement_names[static_cast<std::size_t>(usual.placement)];
  settings["radial"] = {{"default", usual.radial}, {"min", 1}, {"max", limits::radial_copies}};
  settings["radial_axis"]["default"] = axis_names[usual.radial_axis];
  settings["color"]["default"] =
      parse_json(fmt::format("[{}, {}, {}]", usual.color.r, usual.color.g, usual.color.b));
  return settings;
}

nlohmann::json describe_shapes() {
  nlohmann::json shapes;
  for (std::size_t i = 0; i < shape_names.size(); ++i)
    shapes[shape_names[i]]["spacing"] = spacing_for(static_cast<Shape>(i));
  return shapes;
}

nlohmann::json describe_image_defaults() {
  return {{"falloff", image_falloff}, {"spacing", stamp_spacing}};
}

nlohmann::json describe_tools() {
  nlohmann::json tools;
  for (const ToolInfo& tool : tool_infos()) {
    nlohmann::json defaults = nlohmann::json::object();
    if (default_brush(tools.size()).stamps())
      defaults = {{"falloff", stamp_falloff}, {"spacing", stamp_spacing}};
    defaults.update(parse_json(tool.defaults));
    defaults.update(parse_json(tool.editor_defaults));
    tools.push_back({{"name", tool.name},
                     {"label", tool.label},
                     {"key", tool.key},
                     {"purpose", tool.purpose},
                     {"directions", tool.directions},
                     {"icon", {{"line", tool.icon_line}, {"shade", tool.icon_shade}}},
                     {"defaults", defaults},
                     {"settings", tool.settings}});
  }
  return tools;
}

}  // namespace burin::protocol
