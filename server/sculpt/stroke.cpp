#include "server/sculpt/stroke.hpp"

#include <glm/glm.hpp>

#include "renderer/geometry/pick.hpp"

namespace burin::sculpt {
namespace {

/// In radii. With the dab's falloff, a ridge then ripples by less than a thousandth of its height.
constexpr double spacing = 0.2;
/// In radii, at full strength. One pass then leaves a ridge about 0.4 radii high.
constexpr double rise_per_dab = 0.09;

}  // namespace

std::optional<glm::dvec2> Stroke::cursor() const {
  return here_ ? std::optional(here_->pixel) : std::nullopt;
}

std::optional<Stroke::Point> Stroke::next_point() {
  for (; !ahead_.empty(); ahead_.pop_front()) {
    const Point to = ahead_.front();
    const Point from = here_.value_or(to);
    const double length = glm::distance(from.pixel, to.pixel);
    if (to_next_dab_ <= length) {
      const double share = length > 0 ? to_next_dab_ / length : 1;
      here_ = {glm::mix(from.pixel, to.pixel, share), glm::mix(from.pressure, to.pressure, share)};
      to_next_dab_ = spacing * brush_.radius;
      return here_;
    }
    to_next_dab_ -= length;
    here_ = to;
  }
  return std::nullopt;
}

bool Stroke::advance(Project& project, const scene::Projection& projection) {
  const std::optional<Point> point = next_point();
  if (!point) return false;

  // Dabs that lie wholly outside the view are passed over, as many at a time as surely do.
  const double outside =
      glm::length(glm::max(glm::abs(point->pixel - projection.centre) - projection.centre, 0.0)) -
      brush_.radius;
  if (outside > 0) {
    to_next_dab_ *= 1 + std::floor(outside / to_next_dab_);
    return true;
  }

  const geometry::Stage& stage = project.stage();
  const auto hit = geometry::pick(stage, projection.origin, projection.direction(point->pixel));
  if (!hit || !project.is_sculptable(hit->object) || object_.value_or(hit->object) != hit->object)
    return true;
  object_ = hit->object;

  const double world_radius =
      brush_.radius * projection.pixel_size * projection.depth(hit->position);
  const double radius = std::min<double>(world_radius / stage.world_per_stage(), limits::dab_radii);
  const double rise =
      (brush_.invert ? -1 : 1) * rise_per_dab * radius * brush_.strength * point->pressure;
  if (rise != 0) {
    project.apply({.object = hit->object,
                   .centre = stage.to_stage(hit->position),
                   .normal = hit->normal,
                   .radius = static_cast<float>(radius),
                   .rise = static_cast<float>(rise)});
  }
  return true;
}

}  // namespace burin::sculpt
