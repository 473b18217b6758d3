// Height bounds hold for any triangle in any map; a prism that was too thin would clip the surface.
#include <rapidcheck.h>

#include <glm/glm.hpp>

#include "renderer/geometry/footprint.hpp"
#include "renderer/geometry/height_bounds.hpp"
#include "tests/harness.hpp"

namespace burin::test {
namespace {

int any_in(int low, int high) {
  return *rc::gen::resize(100, rc::gen::inRange(low, high));
}

/// A share of them are slivers, lines or points, or have a level edge.
geometry::Footprint any_triangle() {
  geometry::Footprint triangle;
  for (glm::vec2& corner : triangle)
    corner = glm::vec2(any_in(-900, 1500), any_in(-900, 1500)) / 10.0F;
  const int kind = any_in(0, 8);
  if (kind == 0) triangle[1].y = triangle[0].y + 1e-3F * static_cast<float>(any_in(0, 2));
  if (kind == 1) triangle[2] = glm::mix(triangle[0], triangle[1], 0.3F);
  if (kind == 2 || kind == 3) triangle[2] = triangle[1];
  if (kind == 3) triangle[0] = triangle[1];
  return triangle;
}

TEST(Footprint, BoundsHoldEveryTexelThatTheFilterReads) {
  EXPECT_TRUE(rc::check([] {
    for (int round = 0; round < 40; ++round) {
      const geometry::Footprint triangle = any_triangle();
      const glm::ivec2 size(any_in(1, 200), any_in(1, 200));
      // One spike, at a texel that the filter reads for some point on an edge.
      const int edge = any_in(0, 3);
      const glm::vec2 point = glm::mix(triangle[edge], triangle[(edge + 1) % 3],
                                       static_cast<float>(any_in(0, 101)) / 100);
      const glm::ivec2 spike =
          glm::ivec2(glm::floor(point)) + glm::ivec2(any_in(0, 2), any_in(0, 2));
      const auto value = [&](int x, int y) {
        return x == scene::wrap(spike.x, size.x) && y == scene::wrap(spike.y, size.y) ? 1.0F : 0.0F;
      };
      layout::Prism prism{.corners = glm::mat3(1),
                          .rulings = glm::mat3(1),
                          .texel_x = {triangle[0].x, triangle[1].x, triangle[2].x},
                          .texel_y = {triangle[0].y, triangle[1].y, triangle[2].y},
                          .gram_diagonal = glm::vec3(1),
                          .gram_cross = glm::vec3(2)};
      geometry::fit_height_bounds(prism, {.map = {size.x, size.y, value}, .midlevel = 0});
      RC_ASSERT(prism.high > 1);
      RC_ASSERT(prism.slope >= 1 || size == glm::ivec2(1));
    }
  }));
}

}  // namespace
}  // namespace burin::test
