#include "server/sculpt/tools.hpp"

#include <glm/ext/matrix_transform.hpp>

#include "renderer/examples/noise.hpp"

namespace burin::sculpt {
namespace {

using protocol::Tool;

// In radii, for an amount of 1.
constexpr float stamp_rise = 0.7F;
constexpr float crease_depth = 0.15F;
constexpr float clay_thickness = 0.14F;
/// In grains.
constexpr float noise_rise = 0.16F;
/// Tools that approach a goal go this share of the way in a dab.
constexpr float cover_rate = 2;
constexpr float plane_rate = 0.6F;
/// They run away from it when inverted, and so go more slowly then.
constexpr float inverted_rate = 0.3F;

}  // namespace

ReadyTool::ReadyTool(const Dab& dab, const protocol::Brush& brush, const Touch& touch,
                     const geometry::Stage& stage)
    : dab_(dab), brush_(brush), sign_(brush.invert ? -1 : 1) {
  const float height = brush.tool == Tool::paint ? static_cast<float>(brush.height) : 1;
  const float texel = std::max(dab.texel_size, 1e-6F * dab.radius);
  if (dab.stamp) {
    const bool sinks = brush.image.empty() && brush.shape && is_sunken(*brush.shape);
    plain_ = {(sinks ? -sign_ : sign_) * stamp_rise * height * dab.amount, cover_rate * dab.amount};
    detail_ = dab.stamp->level_for(2 * dab.radius / texel);
  } else if (brush.tool == Tool::clay || brush.tool == Tool::flatten) {
    plane_ = fit_plane(stage, dab.object, touch, dab.radius);
    if (brush.tool == Tool::clay) plane_.height += sign_ * clay_thickness;
  } else if (brush.tool == Tool::smooth) {
    blurred_.emplace(stage, dab.object, touch, dab.radius, texel);
  } else if (brush.tool == Tool::noise) {
    const glm::mat4 to_stage =
        glm::translate(glm::mat4(1), touch.centre) * glm::mat4(touch.frame * dab.radius);
    to_noise_ =
        glm::scale(glm::translate(glm::mat4(1), 200.0F * examples::random3({brush.seed, 0, 0})),
                   glm::vec3(1 / dab.grain)) *
        touch.unmirror * to_stage;
    detail_ = std::clamp(static_cast<int>(std::log2(dab.grain / texel)), 1, 4);
  } else if (brush.tool != Tool::crease) {
    needs_points_ = false;
    const bool rises = brush.tool == Tool::draw || brush.tool == Tool::paint;
    plain_ = {rises ? sign_ * draw_rise * height * dab.amount : 0, cover_rate * dab.amount};
    // Coats add up quickly, which would leave only the lowest strengths for soft work.
    if (brush.tool == Tool::paint && !brush.cutout)
      plain_.cover *= static_cast<float>(brush.strength);
  }
}

float ReadyTool::towards_plane(const LocalPoint& point, float weight) const {
  const float gap = std::clamp(plane_.gap(point) / std::max(point.facing, 0.3F), -1.0F, 1.0F);
  const float share =
      std::min(plane_rate * dab_.amount * weight, 1.0F) * glm::smoothstep(0.0F, 0.3F, point.facing);
  if (brush_.tool == Tool::clay) return sign_ * gap > 0 ? share * gap : 0;
  return (brush_.invert ? -inverted_rate : 1) * share * gap;
}

float ReadyTool::noise_at(const LocalPoint& point) const {
  const glm::vec3 place = to_noise_ * glm::vec4(point.x, point.y, point.z, 1);
  return examples::fractal(glm::clamp(place, -1e7F, 1e7F), detail_);
}

Effect ReadyTool::at(const LocalPoint& point, float weight, float value) const {
  if (dab_.stamp) {
    const float height = dab_.stamp->at(detail_, {point.x, point.y});
    return {plain_.rise * weight * height * point.gain,
            plain_.cover * weight * glm::smoothstep(0.0F, 0.2F, height)};
  }
  if (blurred_) {
    const float share = std::min(dab_.amount * weight, 1.0F);
    return {(brush_.invert ? -inverted_rate : 1) * share * (blurred_->at(point, value) - value)};
  }
  if (brush_.tool == Tool::noise) {
    return {sign_ * noise_rise * dab_.grain / dab_.radius * dab_.amount * weight * noise_at(point) *
            point.gain};
  }
  if (brush_.tool == Tool::crease) {
    // A cusp, with its tip rounded enough that the dabs join up.
    const float side = positive_part(1 - std::sqrt(point.x * point.x + point.y * point.y + 0.002F));
    return {-sign_ * crease_depth * dab_.amount * weight * side * side * side * side * point.gain};
  }
  return {towards_plane(point, weight) * point.gain};
}

}  // namespace burin::sculpt
