// A picture that is carried through a camera move, against the same view traced at rest.
#include <glm/gtx/rotate_vector.hpp>

#include "renderer/examples/shapes.hpp"
#include "server/view/compositor.hpp"
#include "server/view/focus.hpp"
#include "server/view/frame_part.hpp"
#include "tests/harness.hpp"

namespace burin::test {
namespace {

/// A finely bumpy red ball before a white sky.
class Reprojection : public testing::TestWithParam<bool> {
 protected:
  static constexpr Rect whole_view{0, 0, 192, 128};
  static constexpr view::Rung sparse{.samples = 1, .shrink = 4, .reprojects = true};

  static scene::Scene ball() {
    scene::Scene scene = scene_of(examples::cube_sphere(8), bumps(256, 0.08F));
    scene.objects[0].material = {.color = {0.7F, 0.05F, 0.05F}, .specular = 0};
    scene.lights = {{.intensity = 6, .direction = glm::normalize(glm::dvec3(-1, -0.3, -0.5))}};
    scene.environment = {.color = glm::vec3(0.5F)};
    return scene;
  }

  static tracer::View view_from(glm::dvec3 position, glm::dvec3 target = {}) {
    return {.camera = {.position = position, .target = target, .is_orthographic = GetParam()},
            .width = whole_view.width,
            .height = whole_view.height,
            .bounces = 1};
  }

  view::PartialImage at_rest(const tracer::View& view) {
    return view::FramePart(tracer, *film, view, {.samples = 16}, whole_view).collect(tracer);
  }

  view::SparseView sparse_frame(const tracer::View& view) {
    const auto trace = [&](double shrink, const Rect& region) {
      return view::FramePart(tracer, *film, view,
                             {.samples = 1, .shrink = shrink, .reprojects = true}, region, frames)
          .collect_sparse(tracer);
    };
    ++frames;
    if (focus.empty()) return {trace(sparse.shrink, whole_view)};
    return {trace(sparse.shrink, whole_view), trace(sparse.shrink / 2, focus)};
  }

  /// What a client shows after a converged first view, and one frame for each of the others.
  scene::ColorImage after(const std::vector<tracer::View>& views,
                          const std::vector<view::DirtyRegion>& edited = {}) {
    view::Compositor compositor;
    compositor.replace(whole_view, at_rest(views[0]));
    view::SparseView last = sparse_frame(views[0]);
    for (const tracer::View& view : std::span(views).subspan(1)) {
      view::SparseView fresh = sparse_frame(view);
      compositor.move(last, fresh, edited);
      last = std::move(fresh);
    }
    return compositor.copy(whole_view);
  }

  static double error(const scene::ColorImage& a, const scene::ColorImage& b) {
    double sum = 0;
    for (std::size_t i = 0; i < a.pixels.size(); ++i)
      sum += std::pow(a.pixels[i].r - b.pixels[i].r, 2);
    return std::sqrt(sum / static_cast<double>(a.pixels.size()));
  }

  geometry::PreparedScene prepared{ball(), geometry::Method::exact};
  tracer::Tracer tracer{device_options(), prepared};
  std::shared_ptr<tracer::Film> film = tracer.create_film(whole_view.width, whole_view.height);
  std::uint32_t frames = 0;
  Rect focus;
};

TEST_P(Reprojection, AnOrbitKeepsDetailThatItsFramesLack) {
  std::vector<tracer::View> orbit(6);
  for (std::size_t i = 0; i < orbit.size(); ++i) {
    orbit[i] = view_from(glm::rotateY(glm::dvec3(0, 1, 8), 0.02 * static_cast<double>(i)));
    orbit[i].camera.fov = 12;  // The bumps are then too fine for a sparse frame.
  }
  const scene::ColorImage truth = at_rest(orbit.back()).picture;
  const double kept = error(after(orbit), truth);
  EXPECT_LT(kept, 0.7 * error(sparse_frame(orbit.back()).whole.colors.enlarged(whole_view), truth));
  EXPECT_LT(kept, 0.7 * error(at_rest(orbit[0]).picture, truth));
}

TEST_P(Reprojection, WhatIsUncoveredShowsNoGhost) {
  std::vector<tracer::View> pan;
  for (const double x : {-0.9, -0.6, -0.3, 0.0, 0.3, 0.6})
    pan.push_back(view_from({x, 0, 5}, {x, 0, 0}));
  const scene::ColorImage moved = after(pan);
  const scene::Projection projection(pan.back().camera, whole_view.width, whole_view.height);
  // The sky is grey, so any red to the right of the ball is left over from it.
  for (auto x = static_cast<int>(projection.pixel({1.15, 0, 0}).x + 2 * sparse.shrink);
       x < whole_view.width; ++x) {
    for (int y = 0; y < whole_view.height; ++y)
      ASSERT_NEAR(moved.at(x, y).r, moved.at(x, y).g, 3) << x << ", " << y;
  }
}

TEST_P(Reprojection, AnOutlineWithoutHistoryIsSmootherThanItsSamples) {
  scene::Scene black = scene_of(examples::cube_sphere(8), level(16, 0.01F));
  black.objects[0].material = {.color = glm::vec3(0), .specular = 0};
  black.environment = {.color = glm::vec3(0.5F)};
  prepared.update(black);
  tracer.update(prepared.take_changes());
  const tracer::View view = view_from({0, 0, 4});
  const scene::ColorImage truth = at_rest(view).picture;
  const view::SparseView fresh = sparse_frame(view);
  view::Compositor compositor;
  compositor.replace(whole_view, fresh);
  EXPECT_LT(error(compositor.copy(whole_view), truth),
            0.9 * error(fresh.whole.colors.enlarged(whole_view), truth));
}

TEST_P(Reprojection, AnEditExpiresOnlyItsOwnRegion) {
  const tracer::View view = view_from({0, 0, 2.2});
  const scene::ColorImage truth = at_rest(view).picture;
  const scene::ColorImage shown =
      after({view, view}, {{.discs = {{{60, 64}, 24}}, .region = whole_view}});
  const auto error_in = [&](const Rect& part) {
    return error(shown.cropped(part), truth.cropped(part));
  };
  EXPECT_LT(error_in({116, 48, 32, 32}), 0.3 * error_in({44, 48, 32, 32}));
}

TEST_P(Reprojection, TheFocusFindsTheModelAndSharpensWhatComesIntoView) {
  std::vector<tracer::View> orbit(6);
  for (std::size_t i = 0; i < orbit.size(); ++i)
    orbit[i] = view_from(glm::rotateY(glm::dvec3(0, 0, 6), 0.3 * static_cast<double>(i)));
  const scene::ColorImage truth = at_rest(orbit.back()).picture;
  const double even = error(after(orbit), truth);
  focus = view::find_focus(truth);
  EXPECT_EQ(focus.joined({66, 34, 60, 60}), focus);
  EXPECT_LT(error(after(orbit), truth), 0.8 * even);
  EXPECT_TRUE(view::find_focus({192, 128, glm::u8vec4(90)}).empty());
}

INSTANTIATE_TEST_SUITE_P(Camera, Reprojection, testing::Bool(), [](const auto& is_orthographic) {
  return is_orthographic.param ? "Orthographic" : "Perspective";
});

}  // namespace
}  // namespace burin::test
