#include "protocol/brush.hpp"

#include <limits>

#include "base/limits.hpp"

namespace burin::protocol {

Brush read_brush(const JsonReader& json) {
  if (!json) json.refuse("an object with tool, radius and strength");
  Brush brush;
  const auto number = [&](const char* key, double low, double high, double& value) {
    if (json[key]) value = json[key].number(low, high);
  };
  const auto flag = [&](const char* key, bool& value) {
    if (json[key]) value = json[key].boolean();
  };
  constexpr int any = std::numeric_limits<int>::max();

  // The tool comes first, as the defaults depend on it.
  if (json["tool"]) {
    brush.tool =
        static_cast<Tool>(json["tool"].choice({"draw", "clay", "smooth", "flatten", "crease",
                                               "stamp", "noise", "paint", "mask", "erase"}));
  }
  if (brush.tool == Tool::stamp) brush.shape = Shape::rocks;
  if (json["shape"])
    brush.shape =
        static_cast<Shape>(json["shape"].choice({shape_names.begin(), shape_names.end()}));
  if (json["image"]) brush.image = json["image"].name();
  if (brush.stamps()) {
    brush.falloff = 0.25;
    brush.spacing = 1.5;
  }
  if (brush.tool == Tool::crease) brush.spacing = 0.08;

  number("radius", limits::min_brush_radius_pixels, limits::max_brush_radius_pixels, brush.radius);
  number("strength", 0, 1, brush.strength);
  number("falloff", 0, 1, brush.falloff);
  number("spacing", limits::min_spacing_radii, limits::max_spacing_radii, brush.spacing);
  number("smoothing", 0, limits::smoothing_pixels, brush.smoothing);
  number("rotation", -360, 360, brush.rotation);
  number("grain", limits::min_grain_radii, limits::max_grain_radii, brush.grain);
  number("height", -1, 1, brush.height);
  flag("invert", brush.invert);
  flag("pressure_strength", brush.pressure_strength);
  flag("pressure_size", brush.pressure_size);
  flag("through_glass", brush.through_glass);
  flag("cutout", brush.cutout);
  if (json["symmetry"]) {
    for (const JsonReader& axis : json["symmetry"].items(3))
      brush.symmetry.at(axis.choice({"x", "y", "z"})) = true;
  }
  if (json["symmetry_center"]) {
    const auto [x, y, z] = json["symmetry_center"].triple(-limits::coordinate, limits::coordinate);
    brush.symmetry_center = {x, y, z};
  }
  if (json["layer"]) brush.layer = static_cast<int>(json["layer"].integer(0, any));
  if (json["seed"]) brush.seed = static_cast<int>(json["seed"].integer(0, any));
  if (json["placement"])
    brush.placement =
        static_cast<Placement>(json["placement"].choice({"follow", "fixed", "scatter"}));
  if (json["color"]) {
    const auto [red, green, blue] = json["color"].triple(0, 1);
    brush.color = {red, green, blue};
  }
  return brush;
}

}  // namespace burin::protocol
