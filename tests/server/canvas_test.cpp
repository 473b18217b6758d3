// The parts of a viewer that need no device: the ladder, patches and the canvas.
#include "server/stream/canvas.hpp"

#include "server/stream/ladder.hpp"
#include "tests/harness.hpp"

namespace burin::test {
namespace {

using namespace stream;

constexpr Rect canvas_rect{0, 0, 400, 300};

Rung rung_on_device(double pixel_ms, double budget_ms = 20) {
  Ladder ladder(budget_ms);
  constexpr std::size_t pixels = 65536;
  for (int frame = 0; frame < 30; ++frame) {
    const Rung rung = ladder.choose(pixels, 5, true);
    const double traced = pixels / (rung.shrink * rung.shrink);
    ladder.record(rung, static_cast<std::size_t>(traced), 5,
                  pixel_ms * traced * std::max(5 * rung.samples, 1));
  }
  return ladder.choose(pixels, 5, true);
}

scene::ColorImage grey(int level, const Rect& size = canvas_rect) {
  return {size.width, size.height, glm::u8vec4(level, level, level, 255)};
}

/// Its preview was 100, and path tracing has darkened every other pixel to 60.
Canvas converged() {
  Canvas canvas;
  canvas.replace(canvas_rect, {.picture = grey(100)});
  scene::ColorImage traced = grey(100);
  for (std::size_t i = 0; i < traced.pixels.size(); i += 2) traced.pixels[i] = {60, 60, 60, 255};
  canvas.refine(canvas_rect, traced, 64, true);
  return canvas;
}

TEST(Ladder, FollowsMeasuredTimes) {
  EXPECT_EQ(rung_on_device(1e-6).samples, 16);
  EXPECT_EQ(rung_on_device(2e-5).samples, 3);
  EXPECT_TRUE(rung_on_device(2e-4).is_preview());
  EXPECT_EQ(rung_on_device(2e-4).shrink, 1);
  EXPECT_DOUBLE_EQ(rung_on_device(4e-3).shrink, 4);
  EXPECT_EQ(rung_on_device(4e-3, 0).samples, 1);
  EXPECT_EQ(rung_on_device(4e-3, 0).shrink, 1);
}

TEST(Patches, AFastStrokeGetsSeveralWindowsThatCoverIt) {
  const scene::Projection projection({.position = {0, 0, 10}}, 1000, 600);
  sculpt::Marks marks;
  for (int i = -30; i <= 30; ++i) marks.add({{0.15 * i, 0.05 * i, 0}, 0.3});
  marks.add({{0, 0, 20}, 1});
  std::size_t discs = 0;
  for (const Patch& patch : plan_patches(marks, projection, {0, 0, 1000, 600})) {
    const Rect window = window_around(patch.region, {0, 0, 1000, 600});
    EXPECT_LE(std::max(window.width, window.height), window_side);
    EXPECT_EQ(window.joined(patch.region), window);
    discs += patch.discs.size();
  }
  EXPECT_EQ(discs, 61U);
}

TEST(Canvas, APreviewPatchLeavesNoBox) {
  Canvas canvas = converged();
  const scene::ColorImage before = canvas.copy(canvas_rect);
  scene::ColorImage preview = grey(100);
  preview.at(200, 150) = {180, 180, 180, 255};
  canvas.patch({.discs = {{{200, 150}, 20}}, .region = {80, 32, 256, 256}, .is_window = true},
               {.picture = preview});
  const scene::ColorImage after = canvas.copy(canvas_rect);
  EXPECT_NEAR(after.at(200, 150).g, 160, 20);
  for (int y = 0; y < canvas_rect.height; ++y) {
    for (int x = 0; x < canvas_rect.width; ++x) {
      ASSERT_TRUE(std::hypot(x - 200, y - 150) < 28 || after.at(x, y) == before.at(x, y))
          << x << ", " << y;
    }
  }
}

TEST(Canvas, APathTracedPatchFadesOutAtItsEdge) {
  Canvas canvas;
  canvas.replace(canvas_rect, {.picture = grey(100), .samples = 4});
  canvas.patch({.discs = {{{200, 150}, 20}}, .region = {80, 32, 256, 256}, .is_window = true},
               {.picture = grey(140), .samples = 2});
  const scene::ColorImage after = canvas.copy(canvas_rect);
  EXPECT_EQ(after.at(200, 150).g, 140);
  for (int x = 1; x < canvas_rect.width; ++x)
    ASSERT_NEAR(after.at(x, 150).g, after.at(x - 1, 150).g, 2) << x;
}

TEST(Canvas, OldPixelsStayUntilTheNewAreAsGood) {
  Canvas canvas = converged();
  scene::ColorImage preview = grey(100);
  preview.at(11, 10) = {20, 20, 20, 255};  // A new shadow, far from any dab.
  EXPECT_TRUE(canvas.take_preview(preview));
  EXPECT_EQ(canvas.copy(canvas_rect).at(11, 10).g, 20);
  canvas.refine(canvas_rect, grey(200), 4, false);
  EXPECT_EQ(canvas.copy(canvas_rect).at(11, 10).g, 200);
  EXPECT_NEAR(canvas.copy(canvas_rect).at(13, 10).g, 100, 1);
  canvas.refine(canvas_rect, grey(200), 64, true);
  EXPECT_EQ(canvas.copy(canvas_rect).pixels, grey(200).pixels);
}

}  // namespace
}  // namespace burin::test
