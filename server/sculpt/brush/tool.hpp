// What a tool is. Each has a file in this folder, and a row in protocol/tools.inc.
#pragma once

#include <functional>

#include "server/sculpt/dab.hpp"

namespace burin::sculpt {

/// What a dab does to one point of the surface.
struct Effect {
  float rise = 0;      ///< The change of the summed map's value.
  float cover = 0;     ///< How far a target goes to its goal: from 0, and at 1 all the way.
  glm::vec3 color{0};  ///< The goal of targets that approach the dab's own colours.
};

/// What a dab does to all the points that it reaches.
struct DabEffect {
  /// For a tool whose effect is only in proportion to the falloff: that in the middle of the dab,
  /// with the rise in radii. Such a tool is much the quicker.
  Effect uniform;
  /// For any other. `weight` is the falloff at the point, and `value` the summed map's. Multiply a
  /// rise in radii by `point.gain`. Many threads call it at once.
  std::function<Effect(const LocalPoint& point, float weight, float value)> at;
  /// Where dabs of one stroke overlap, the largest rise of `at` counts, and not their sum.
  bool merges = false;
};

/// One mirrored copy of a dab, as a tool gets it. What it refers to outlives the DabEffect.
struct DabContext {
  const Dab& dab;
  const protocol::Brush& brush;
  const MirroredDab& copy;
  const geometry::PreparedScene& prepared;

  /// 1, or -1 for an inverted brush.
  float sign() const { return brush.invert ? -1 : 1; }
  /// In render units, and never 0.
  float texel_size() const { return std::max(dab.texel_size, 1e-6F * dab.radius); }
};

/// A map that a tool changes, and how.
struct Target {
  enum Blend {
    rise,        ///< Adds the rise.
    approach,    ///< Goes the cover's share of the way to `goal`.
    own_color,   ///< The same to that part of the effect's colour which `overlay` names.
    exaggerate,  ///< Goes away from `goal`.
    fill         ///< Adds the cover times `goal`, within 0 to 1.
  };

  Blend blend = rise;
  float goal = 0;  ///< On a layer it counts from the value that stands for no height.
  std::optional<scene::overlay::Channel> overlay;  ///< Without one, it is the layer's height.
};

struct Tool {
  DabEffect (*prepare)(const DabContext&);
  /// By default, the rise is added to the stroke's layer.
  std::vector<Target> (*targets)(const protocol::Brush&) = [](const protocol::Brush&) {
    return std::vector<Target>(1);
  };
};

#define BURIN_TOOL(name, ...) Tool name##_tool();
#include "protocol/tools.inc"
#undef BURIN_TOOL

Tool tool_of(const protocol::Brush& brush);
/// Whether the brush has a target on this overlay, or without one on its layer's height.
bool changes_map(const protocol::Brush& brush,
                 std::optional<scene::overlay::Channel> overlay = std::nullopt);

// What several tools share. Each is for a dab with an amount of 1.

/// The rise of `draw` in the middle of a dab, in radii. One pass then leaves a ridge about 0.4
/// radii high.
inline constexpr float draw_rise = 0.09F;
inline constexpr float cover_rate = 2;
/// A tool that approaches a goal runs away from it when inverted, and so goes more slowly then.
inline constexpr float inverted_rate = 0.3F;

/// Those that lay the brush's colour or its image's, or with `invert` take them off.
std::vector<Target> color_targets(const protocol::Brush& brush);

/// Presses the dab's stamp in, with its relief times `height`.
DabEffect press_stamp(const DabContext& context, float height);

}  // namespace burin::sculpt
