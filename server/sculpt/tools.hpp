// What each tool does to one point of the surface.
#pragma once

#include "server/sculpt/dab.hpp"
#include "server/sculpt/survey.hpp"

namespace burin::sculpt {

/// The rise of `draw` in the middle of a dab, in radii, for an amount of 1. One pass then leaves a
/// ridge about 0.4 radii high.
inline constexpr float draw_rise = 0.09F;

struct Effect {
  float rise = 0;   ///< The change of the summed map's value.
  float cover = 0;  ///< How far paint, mask, cut or erasing goes: from 0, and at 1 all the way.
};

/// A brush's tool, made ready for one touch of a dab.
class ReadyTool {
 public:
  ReadyTool(const Dab& dab, const protocol::Brush& brush, const Touch& touch,
            const geometry::Stage& stage);

  /// Whether the effect depends on more than weight and gain. If not, `plain` gives it.
  bool needs_points() const { return needs_points_; }
  /// For a weight and a gain of 1; it is in proportion to them.
  Effect plain() const { return plain_; }
  /// `weight` is the falloff at the point, and `value` the summed map's.
  Effect at(const LocalPoint& point, float weight, float value) const;

 private:
  float towards_plane(const LocalPoint& point, float weight) const;
  float noise_at(const LocalPoint& point) const;

  const Dab& dab_;
  const protocol::Brush& brush_;
  float sign_;
  bool needs_points_ = true;
  Effect plain_;
  Plane plane_;
  std::optional<BlurredValues> blurred_;
  glm::mat4 to_noise_{1};
  int detail_ = 0;  ///< The stamp's level, or the noise's octaves.
};

}  // namespace burin::sculpt
