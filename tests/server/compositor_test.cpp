// The parts of a client view that need no device: the ladder, dirty regions and the compositor.
#include "server/view/compositor.hpp"

#include "server/view/ladder.hpp"
#include "tests/harness.hpp"

namespace burin::test {
namespace {

using namespace view;

constexpr Rect canvas_rect{0, 0, 400, 300};

/// Those of the default brush.
constexpr EditPixels brush_pixels{.window = 65536, .shadows = 20000, .dabs = 10000};
constexpr double path_cost = 5;

/// A ladder after a stroke on a device that takes this long for a preview's pixel.
Ladder ladder_on_device(double pixel_ms, double budget_ms = 20) {
  Ladder ladder(budget_ms);
  for (int frame = 0; frame < 30; ++frame) {
    const Rung rung = ladder.choose_for_edit(brush_pixels, path_cost, false);
    ladder.record(rung, 1000, path_cost, pixel_ms * 1000 * std::max(path_cost * rung.samples, 1.0));
  }
  return ladder;
}

Rung rung_on_device(double pixel_ms, double budget_ms = 20) {
  return ladder_on_device(pixel_ms, budget_ms).choose_for_view(brush_pixels.window, path_cost);
}

std::tuple<int, double, Extent> rung_for_edit(const Ladder& ladder, bool follows_preview = false) {
  const Rung rung = ladder.choose_for_edit(brush_pixels, path_cost, follows_preview);
  return {rung.samples, rung.shrink, rung.extent};
}

scene::ColorImage grey(int level, const Rect& size = canvas_rect) {
  return {size.width, size.height, glm::u8vec4(level, level, level, 255)};
}

/// Its preview was 100, and path tracing has darkened every other pixel to 60.
Compositor converged() {
  Compositor compositor;
  compositor.replace(canvas_rect, {.picture = grey(100)});
  scene::ColorImage traced = grey(100);
  for (std::size_t i = 0; i < traced.pixels.size(); i += 2) traced.pixels[i] = {60, 60, 60, 255};
  compositor.refine(canvas_rect, traced, 64, true);
  return compositor;
}

TEST(Ladder, FollowsMeasuredTimes) {
  EXPECT_EQ(rung_on_device(1e-6).samples, 16);
  EXPECT_EQ(rung_on_device(5e-6).samples, 3);
  EXPECT_TRUE(rung_on_device(5e-5).is_preview());
  EXPECT_EQ(rung_on_device(5e-5).shrink, 1);
  // A camera move is quick before it is sharp, but only down to a point.
  EXPECT_DOUBLE_EQ(rung_on_device(3e-4).shrink, 2);
  EXPECT_DOUBLE_EQ(rung_on_device(1e-3).shrink, 2.38);
  EXPECT_DOUBLE_EQ(rung_on_device(4e-3).shrink, 4);
  EXPECT_EQ(rung_on_device(4e-3, 0).samples, 1);
  EXPECT_EQ(rung_on_device(4e-3, 0).shrink, 1);
}

TEST(Ladder, ACameraMoveTakesSparsePathsThatFitBesideTheHostsWork) {
  const auto rung = [](double pixel_ms, double reprojecting_ms) {
    return ladder_on_device(pixel_ms, 40).choose_sparse(1'000'000, path_cost, reprojecting_ms);
  };
  EXPECT_EQ(rung(2e-6, 0).value().shrink, 1.5);
  EXPECT_NEAR(rung(2.016e-5, 1).value().shrink, 3, 0.01);  // 11.2 ms, for 60 frames a second.
  EXPECT_NEAR(rung(2.016e-5, 11.04).value().shrink, 2.236,
              0.01);  // The 20.16 ms that a slow host leaves.
  // A quick frame would have a twentieth of the pixels, so it takes the whole budget.
  EXPECT_NEAR(rung(4.48e-5, 1).value().shrink, 2.72, 0.01);
  EXPECT_TRUE(rung(2e-4, 10).value().reprojects);
  EXPECT_FALSE(rung(2e-3, 10));
}

TEST(Ladder, AnEditGivesUpItsWindowBeforeItsPaths) {
  EXPECT_EQ(rung_for_edit(ladder_on_device(4e-6)), std::tuple(3, 1, Extent::window));
  EXPECT_EQ(rung_for_edit(ladder_on_device(1.2e-5)), std::tuple(3, 1, Extent::shadows));
  EXPECT_EQ(rung_for_edit(ladder_on_device(3.5e-5)), std::tuple(2, 1, Extent::shadows));
  EXPECT_EQ(rung_for_edit(ladder_on_device(1e-4)), std::tuple(2, 1, Extent::dabs));
  EXPECT_EQ(rung_for_edit(ladder_on_device(3.5e-4)), std::tuple(1, 1, Extent::dabs));
  EXPECT_EQ(rung_for_edit(ladder_on_device(1e-3)), std::tuple(0, 1, Extent::dabs));
  EXPECT_EQ(rung_for_edit(ladder_on_device(7e-3)), std::tuple(0, 2, Extent::dabs));
  EXPECT_EQ(rung_for_edit(ladder_on_device(7e-3, 0)), std::tuple(1, 1, Extent::window));
}

TEST(Ladder, AfterAPreviewPathsComeBackOnlyIfTheyAreClearlyQuickEnough) {
  EXPECT_EQ(std::get<0>(rung_for_edit(ladder_on_device(8e-4), false)), 1);
  EXPECT_EQ(std::get<0>(rung_for_edit(ladder_on_device(8e-4), true)), 0);
  EXPECT_EQ(std::get<0>(rung_for_edit(ladder_on_device(5.6e-4), true)), 1);
}

TEST(Ladder, ASlowDabCostsShadowsButNotPaths) {
  EXPECT_EQ(ladder_on_device(3.5e-5).choose_for_edit(brush_pixels, path_cost, false, 30).extent,
            Extent::dabs);
  EXPECT_EQ(ladder_on_device(8e-4).choose_for_edit(brush_pixels, path_cost, false, 30).samples, 1);
}

TEST(Ladder, TheFirstStrokeGoesByWhatConvergenceTook) {
  Ladder ladder(20);
  EXPECT_EQ(std::get<0>(rung_for_edit(ladder)), 0);
  ladder.guess_from(3.5e-4, path_cost);
  EXPECT_EQ(rung_for_edit(ladder), std::tuple(2, 1, Extent::dabs));
  Ladder measured = ladder_on_device(1e-3);
  measured.guess_from(3.5e-4, path_cost);
  EXPECT_EQ(std::get<0>(rung_for_edit(measured)), 0);
}

TEST(Compositor, AShadowThatIsGoneLeavesNoRimAroundARetracedRegion) {
  Compositor compositor;
  compositor.replace(canvas_rect, {.picture = grey(40)});
  compositor.blend_edit({.discs = {{{60, 60}, 30}}, .region = canvas_rect},
                        {.picture = grey(200), .samples = 2});
  compositor.take_preview(grey(200));
  for (const glm::u8vec4 pixel : compositor.copy(canvas_rect).pixels) ASSERT_NEAR(pixel.r, 200, 17);
}

TEST(DirtyRegions, ShadowsLieAroundTheDabsAndWithinAWindow) {
  const scene::Projection projection({.position = {0, 0, 10}}, 1000, 600);
  for (const double radius : {0.2, 0.5, 0.9, 1.2}) {
    sculpt::DirtySpheres dirty;
    dirty.add({{0, 0, 0}, radius});
    const auto region = [&](Extent extent) {
      return plan_dirty_regions(dirty, projection, {0, 0, 1000, 600}, extent).at(0).region;
    };
    const Rect shadows = region(Extent::shadows);
    EXPECT_EQ(shadows.joined(region(Extent::dabs)), shadows) << radius;
    EXPECT_EQ(shadows.joined(region(Extent::window)), region(Extent::window)) << radius;
    EXPECT_TRUE(radius > 0.5 || shadows.width > 1.3 * region(Extent::dabs).width) << radius;
  }
}

TEST(DirtyRegions, AFastStrokeGetsSeveralWindowsThatCoverIt) {
  const scene::Projection projection({.position = {0, 0, 10}}, 1000, 600);
  sculpt::DirtySpheres dirty;
  for (int i = -30; i <= 30; ++i) dirty.add({{0.15 * i, 0.05 * i, 0}, 0.3});
  dirty.add({{0, 0, 20}, 1});
  std::size_t discs = 0;
  for (const DirtyRegion& each : plan_dirty_regions(dirty, projection, {0, 0, 1000, 600})) {
    const Rect window = window_around(each.region, {0, 0, 1000, 600});
    EXPECT_LE(std::max(window.width, window.height), window_side);
    EXPECT_EQ(window.joined(each.region), window);
    discs += each.discs.size();
  }
  EXPECT_EQ(discs, 61U);
}

TEST(Compositor, APreviewRegionLeavesNoBox) {
  Compositor compositor = converged();
  const scene::ColorImage before = compositor.copy(canvas_rect);
  scene::ColorImage preview = grey(100);
  preview.at(200, 150) = {180, 180, 180, 255};
  compositor.blend_edit(
      {.discs = {{{200, 150}, 20}}, .region = {80, 32, 256, 256}, .is_window = true},
      {.picture = preview});
  const scene::ColorImage after = compositor.copy(canvas_rect);
  EXPECT_NEAR(after.at(200, 150).g, 160, 20);
  for (int y = 0; y < canvas_rect.height; ++y) {
    for (int x = 0; x < canvas_rect.width; ++x) {
      ASSERT_TRUE(std::hypot(x - 200, y - 150) < 28 || after.at(x, y) == before.at(x, y))
          << x << ", " << y;
    }
  }
}

TEST(Compositor, APathTracedRegionFadesOutAtItsEdge) {
  Compositor compositor;
  compositor.replace(canvas_rect, {.picture = grey(100), .samples = 4});
  compositor.blend_edit(
      {.discs = {{{200, 150}, 20}}, .region = {80, 32, 256, 256}, .is_window = true},
      {.picture = grey(140), .samples = 2});
  const scene::ColorImage after = compositor.copy(canvas_rect);
  EXPECT_EQ(after.at(200, 150).g, 140);
  for (int x = 1; x < canvas_rect.width; ++x)
    ASSERT_NEAR(after.at(x, 150).g, after.at(x - 1, 150).g, 2) << x;
}

TEST(Compositor, AnUndoneShadowGoesAtOnceAndItsSoftEdgeWithTheFirstPaths) {
  const Rect shadow{40, 100, 60, 60};
  scene::ColorImage preview = grey(100);
  preview.paste(grey(30, shadow), shadow.x, shadow.y);
  scene::ColorImage traced = grey(100);
  traced.paste(grey(70, shadow.grown(6)), shadow.x - 6, shadow.y - 6);
  traced.paste(grey(30, shadow), shadow.x, shadow.y);
  Compositor compositor;
  compositor.replace(canvas_rect, {.picture = preview});
  compositor.refine(canvas_rect, traced, 64, true);

  compositor.blend_edit({.discs = {{{200, 150}, 20}}, .region = {160, 110, 80, 80}},
                        {.picture = grey(90), .samples = 2});
  compositor.take_preview(grey(100));
  EXPECT_EQ(compositor.copy(canvas_rect).at(70, 130).g, 100);
  EXPECT_EQ(compositor.copy(canvas_rect).at(200, 150).g, 90);
  compositor.refine(canvas_rect, grey(110), 2, false);
  EXPECT_EQ(compositor.copy(canvas_rect).at(103, 130).g, 110);
  EXPECT_EQ(compositor.copy(canvas_rect).at(350, 40).g, 100);
}

TEST(Compositor, OldPixelsStayUntilTheNewAreAsGood) {
  Compositor compositor = converged();
  scene::ColorImage preview = grey(100);
  preview.at(11, 10) = {20, 20, 20, 255};  // A new shadow, far from any dab.
  EXPECT_TRUE(compositor.follows_preview());
  compositor.take_preview(preview);
  EXPECT_EQ(compositor.copy(canvas_rect).at(11, 10).g, 20);
  compositor.refine(canvas_rect, grey(200), 4, false);
  EXPECT_EQ(compositor.copy(canvas_rect).at(11, 10).g, 200);
  EXPECT_NEAR(compositor.copy(canvas_rect).at(13, 10).g, 100, 1);
  compositor.refine(canvas_rect, grey(200), 64, true);
  EXPECT_EQ(compositor.copy(canvas_rect).pixels, grey(200).pixels);
}

}  // namespace
}  // namespace burin::test
