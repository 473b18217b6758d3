#include "server/view/dirty_region.hpp"

#include <glm/glm.hpp>

namespace burin::view {
namespace {

constexpr int block_side = 16;
/// A dab is flat towards its rim, so the fade can begin inside it.
constexpr float fade_start_radii = 0.8F;
constexpr float fade_beyond_pixels = 6;
constexpr float window_fade_pixels = 40;
/// Windows for dabs that nearly fill one would overlap almost wholly.
constexpr float large_radius = 0.35F * window_side;
constexpr float shadow_radii = 1.5F;

float outer_radius(const Disc& disc) {
  return disc.radius + fade_beyond_pixels;
}

Rect bounds_of(const Disc& disc, const Rect& within) {
  const glm::vec2 least(within.x, within.y);
  const glm::vec2 most(within.right(), within.bottom());
  const glm::ivec2 low = glm::clamp(glm::floor(disc.centre - outer_radius(disc)), least, most);
  const glm::ivec2 high = glm::clamp(glm::ceil(disc.centre + outer_radius(disc)), least, most);
  return Rect::between(low.x, low.y, high.x, high.y);
}

Disc outline(const scene::Sphere& sphere, const scene::Projection& projection) {
  const double depth = projection.depth(sphere.centre);
  if (projection.is_orthographic)
    return {projection.pixel(sphere.centre),
            static_cast<float>(std::min(sphere.radius / projection.pixel_size, 1e6))};
  if (depth < 1.2 * sphere.radius) return {projection.centre, 1e6F};  // It may be anywhere in view.
  // Off the axis a ball is drawn out; near by, its outline lies in front of its centre.
  const double stretch = glm::distance(sphere.centre, projection.origin) / depth;
  const double tangent = sphere.radius / std::sqrt(depth * depth - sphere.radius * sphere.radius);
  return {projection.pixel(sphere.centre),
          static_cast<float>(stretch * tangent / projection.pixel_size)};
}

bool fits_window(const Rect& region) {
  return std::max(region.width, region.height) <= window_side;
}

float ease(float share) {
  const float clamped = std::min(std::max(share, 0.0F), 1.0F);
  return clamped * clamped * (3 - 2 * clamped);
}

}  // namespace

std::vector<DirtyRegion> plan_dirty_regions(const sculpt::DirtySpheres& changed,
                                            const scene::Projection& projection, const Rect& view,
                                            Extent extent) {
  std::vector<DirtyRegion> regions;
  for (const scene::Sphere& sphere : changed.spheres()) {
    if (projection.depth(sphere.centre) < -sphere.radius) continue;
    Disc disc = outline(sphere, projection);
    const bool is_large = disc.radius > large_radius;
    if (extent == Extent::shadows && !is_large)
      disc.radius = std::min(shadow_radii * disc.radius, large_radius);
    const Rect bounds = bounds_of(disc, view);
    if (bounds.empty()) continue;
    auto home = std::ranges::find_if(regions, [&](const DirtyRegion& dirty) {
      return is_large || fits_window(on_block_grid(dirty.region.joined(bounds), view));
    });
    if (home == regions.end()) home = regions.emplace(home);
    home->discs.push_back(disc);
    home->region = home->region.joined(bounds);
  }
  if (extent == Extent::window) {
    for (DirtyRegion& dirty : regions)
      dirty = {dirty.discs, window_around(dirty.region, view), true};
  }
  return regions;
}

Rect window_around(const Rect& region, const Rect& view) {
  const Rect core = on_block_grid(region, view);
  const auto before = [](int side) {
    return std::max(window_side - side, 0) / (2 * block_side) * block_side;
  };
  return Rect{core.x - before(core.width), core.y - before(core.height),
              std::max(core.width, window_side), std::max(core.height, window_side)}
      .clipped(view);
}

Rect on_block_grid(const Rect& region, const Rect& view) {
  return Rect::between(region.x / block_side * block_side, region.y / block_side * block_side,
                       divide_up(region.right(), block_side) * block_side,
                       divide_up(region.bottom(), block_side) * block_side)
      .clipped(view);
}

scene::Image<float> disc_weights(const DirtyRegion& dirty) {
  scene::Image<float> weights(dirty.region.width, dirty.region.height);
  for (const Disc& disc : dirty.discs) {
    const Rect bounds = bounds_of(disc, dirty.region);
    const float outer = outer_radius(disc);
    const float per_pixel = 1 / (outer - fade_start_radii * disc.radius);
    const float left = static_cast<float>(bounds.x) + 0.5F - disc.centre.x;
    for (int y = bounds.y; y < bounds.bottom(); ++y) {
      float* row = &weights.at(bounds.x - dirty.region.x, y - dirty.region.y);
      const float dy = static_cast<float>(y) + 0.5F - disc.centre.y;
#pragma omp simd
      for (int i = 0; i < bounds.width; ++i) {
        const float dx = left + static_cast<float>(i);
        const float depth = (outer - std::sqrt(dx * dx + dy * dy)) * per_pixel;
        row[i] = depth > row[i] ? depth : row[i];
      }
    }
  }
  for (float& weight : weights.pixels) weight = ease(weight);
  return weights;
}

scene::Image<float> window_weights(const Rect& window, const Rect& view) {
  const auto fade = [](int at, int begin, int end, int view_end) {
    const float from_begin = begin > 0 ? static_cast<float>(at - begin) : window_fade_pixels;
    const float from_end = end < view_end ? static_cast<float>(end - 1 - at) : window_fade_pixels;
    return ease(std::min(from_begin, from_end) / window_fade_pixels);
  };
  scene::Image<float> weights(window.width, window.height);
  for (int y = 0; y < window.height; ++y) {
    const float row = fade(window.y + y, window.y, window.bottom(), view.bottom());
    for (int x = 0; x < window.width; ++x) {
      weights.at(x, y) = row * fade(window.x + x, window.x, window.right(), view.right());
    }
  }
  return weights;
}

}  // namespace burin::view
