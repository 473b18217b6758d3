// Fills, masks and the stack of layers, on the square from -1 to 1 and on a ball.
#include <rapidcheck/gtest.h>

#include <nlohmann/json.hpp>
#include <numbers>

#include "renderer/examples/shapes.hpp"
#include "renderer/geometry/bake.hpp"
#include "renderer/textures/patterns.hpp"
#include "server/sculpt/edits.hpp"
#include "server/sculpt/layer_edits.hpp"
#include "server/store/archive.hpp"
#include "tests/server/sculpting.hpp"

namespace burin::test {
namespace {

namespace overlay = scene::overlay;
using sculpt::make_document;
using sculpt::Project;

std::shared_ptr<const scene::GreyTexture> grey_of(int side,
                                                  const std::function<float(glm::vec2)>& at) {
  scene::Image<std::uint16_t> image(side, side);
  for (int i = 0; i < side * side; ++i)
    image.at(i % side, side - 1 - i / side) =
        scene::to_word(at((glm::vec2(i % side, i / side) + 0.5F) / static_cast<float>(side)));
  return std::make_shared<scene::GreyTexture>(std::move(image));
}

/// Smooth, repeating, and different along U and V.
float waves(glm::vec2 uv) {
  constexpr float turn = 2 * std::numbers::pi_v<float>;
  return 0.5F + 0.3F * std::sin(turn * uv.x) + 0.15F * std::sin(turn * uv.y);
}

/// Returns the new layer's id.
int add_fill(Project& project, const std::string& keys,
             const std::shared_ptr<const scene::GreyTexture>& heights = nullptr) {
  sculpt::Document next = project.document();
  const sculpt::Layer images{
      .name = "Images", .values = {1, 1, 0.0F}, .fill = {{.maps = {heights}}}};
  const int id = sculpt::add_layer(next, next.objects[0], JsonReader(parse_json("{" + keys + "}")),
                                   heights ? &images : nullptr);
  project.edit(next);
  return id;
}

void set_layer(Project& project, int id, const std::string& keys) {
  edit(project, fmt::format(R"({{"type": "layer_set", "layer": {}, {}}})", id, keys));
}

/// The largest difference between the maps of two objects.
float difference(const scene::Object& a, const scene::Object& b) {
  float most = 0;
  const scene::HeightMap& heights = a.displacement.value().map;
  const scene::HeightMap blank(heights.width(), heights.height(), 0.0F);
  const auto compare = [&](const scene::HeightMap& first, const scene::HeightMap& second) {
    for (int y = 0; y < first.height(); ++y) {
      for (int x = 0; x < first.width(); ++x) {
        const float gap = std::abs(first.at(x, y) - second.at(x, y));
        most = gap <= most ? most : gap;
      }
    }
  };
  compare(heights, b.displacement.value().map);
  for (int channel = 0; channel < overlay::count; ++channel)
    compare(a.overlays[channel].value_or(blank), b.overlays[channel].value_or(blank));
  return most;
}

class Fills : public testing::Test {
 protected:
  static glm::vec2 uv_at(float x, float z) { return {0.5F + x / 2, 0.5F - z / 2}; }
  float height(float x, float z) const { return height_at(project, uv_at(x, z)); }
  const scene::Object& shown() const { return project.prepared().scene().objects[0]; }
  float painted(overlay::Channel channel, float x, float z) const {
    return shown().overlays[channel].value().sample_uv(uv_at(x, z));
  }
  void groove() {
    draw(project, brush_of(R"({"radius": 8, "strength": 1, "invert": true, "layer": 2})"),
         {{40, 100}, {160, 100}});
  }

  Project project{make_document(square_from_above(256))};
};

TEST_F(Fills, AddTheirDepthInTheMeshsUnitsWhateverTheScale) {
  const int id = add_fill(project, R"("fill": {"projection": "planar", "size": 0.8, "depth": 0.1})",
                          grey_of(64, waves));
  for (const char* scale : {"1", "-0.02", "0"}) {
    edit(project,
         fmt::format(
             R"({{"type": "object_set", "object": "thing", "displacement": {{"scale": {}}}}})",
             scale));
    for (const glm::vec2 at : {glm::vec2(0.2, 0), {-0.53, 0.31}, {0.7, -0.9}})
      EXPECT_NEAR(height(at.x, at.y), 0.1 * (waves(glm::vec2(at.x, -at.y) / 0.8F) - 0.5), 3e-4)
          << scale;
  }
  set_layer(project, id,
            R"("fill": {"projection": "uv", "size": 0.25, "offset": [0.25, 0], "midlevel": 0})");
  EXPECT_NEAR(height(0.3F, 0.1F), 0.1 * waves(4.0F * uv_at(0.3F, 0.1F) - glm::vec2(0.25, 0)), 5e-4);
  set_layer(project, id,
            R"("fill": {"projection": "planar", "size": 1, "offset": [0, 0], "rotation": 90})");
  EXPECT_NEAR(height(0.1F, -0.3F), 0.1 * waves({0.3, -0.1}), 3e-4);
}

TEST_F(Fills, AFinePatternFadesToItsMeanAndDoesNotAlias) {
  add_fill(project, R"("fill": {"projection": "planar", "size": 0.0077, "depth": 1})",
           grey_of(64, waves));
  for (int i = -9; i < 10; ++i) EXPECT_NEAR(height(0.1F * static_cast<float>(i), 0.2F), 0, 0.01);
}

TEST(FillsOnABall, HaveNoSeamInAnyProjection) {
  for (const char* projection : {"planar", "triplanar", "cylinder", "sphere"}) {
    Project ball(make_document(scene_of(examples::cube_sphere(10), level(768, 1))));
    add_fill(
        ball,
        fmt::format(R"("fill": {{"projection": "{}", "size": 1.37, "rotation": 20, "depth": 1}})",
                    projection),
        grey_of(64, waves));
    const geometry::Surface surface(ball.prepared().scene().objects[0]);
    float widest = 0;
    for (const geometry::Seam& seam : surface.base().seams)
      widest =
          std::max(widest, std::abs(height_at(ball, (seam.near_uvs[0] + seam.near_uvs[1]) / 2.0F) -
                                    height_at(ball, (seam.far_uvs[0] + seam.far_uvs[1]) / 2.0F)));
    EXPECT_LT(widest, 0.03) << projection;

    // Round the equator, the turn closes.
    float last = NAN;
    float steepest = 0;
    for (int step = 0; step <= 700; ++step) {
      const glm::dvec3 way(std::sin(0.009 * step), 0.02, std::cos(0.009 * step));
      const geometry::Pick hit =
          geometry::pick(ball.prepared(), 3.0 * way, -glm::normalize(way)).value();
      const float now = height_at(ball, hit.map_uv);
      steepest = std::max(steepest, std::abs(now - std::exchange(last, now)));
    }
    EXPECT_LT(steepest, projection == std::string("triplanar") ? 0.25 : 0.03) << projection;
  }
}

TEST(FillsOnABox, AreNotStretchedByNormalsThatSmoothOverItsEdges) {
  scene::Mesh box = examples::cube_sphere(1);
  for (scene::Vertex& vertex : box.vertices) vertex.normal = glm::normalize(vertex.position);
  Project project(make_document(scene_of(box, level(384, 1))));
  add_fill(project, R"("fill": {"size": 0.5, "depth": 0.001})", grey_of(64, waves));
  for (const glm::vec2 at : {glm::vec2(0.1, 0.53), {0.53, -0.2}, {-0.52, 0.5}}) {
    const geometry::Pick hit = geometry::pick(project.prepared(), {at, 3}, {0, 0, -1}).value();
    EXPECT_NEAR(1000 * height_at(project, hit.map_uv), waves(2.0F * at) - 0.5F, 0.02);
  }
}

TEST_F(Fills, AHigherLayerFillsHollowsFirstAndShowsItsColourOnlyThere) {
  groove();
  const int moss =
      add_fill(project, R"("blend": "higher", "fill": {"depth": 0.01, "color": [0, 1, 0]})",
               grey_of(2, [](glm::vec2) { return 0.0F; }));
  EXPECT_NEAR(height(0, 0), -0.005, 1e-6);
  EXPECT_EQ(painted(overlay::green, 0, 0), 1);
  EXPECT_EQ(height(0, 0.5F), 0);
  EXPECT_EQ(painted(overlay::cover, 0, 0.5F), 0);
  set_layer(project, moss, R"("blend": "lower")");
  EXPECT_LT(height(0, 0), -0.02);
  EXPECT_NEAR(height(0, 0.5F), -0.005, 1e-6);
}

TEST_F(Fills, SmartMasksFollowAStrokeBeneathThem) {
  add_fill(project,
           R"("fill": {"color": [1, 0, 0]}, "masks": [{"type": "cavity", "radius": 0.06}])");
  add_fill(project, R"("fill": {"roughness": 1}, "masks": [{"type": "ridge", "radius": 0.06}])");
  add_fill(
      project,
      R"("fill": {"metallic": 1}, "masks": [{"type": "occlusion", "radius": 0.3, "levels": [0, 0.1]}])");
  const scene::Object before = shown();
  EXPECT_EQ(painted(overlay::red, 0, 0), 0);
  groove();
  EXPECT_EQ(painted(overlay::red, 0, 0), 1);
  EXPECT_EQ(painted(overlay::roughness, 0, 0), 0);
  EXPECT_GT(painted(overlay::roughness, 0, 0.06F), 0.25);
  EXPECT_GT(painted(overlay::metallic, 0, 0), 0.7);
  for (const auto channel : {overlay::red, overlay::roughness, overlay::metallic})
    EXPECT_NEAR(painted(channel, 0, 0.5F), 0, 1e-4);
  project.undo();
  EXPECT_LT(difference(shown(), before), 1e-3);
}

TEST_F(Fills, AMaskReadsOnlyWhatLiesBelowItsLayer) {
  add_fill(project,
           R"("fill": {"color": [1, 0, 0]}, "masks": [{"type": "cavity", "radius": 0.06}])");
  edit(project, R"({"type": "layer_add", "object": "thing"})");
  draw(project, brush_of(R"({"radius": 8, "strength": 1, "invert": true})"),
       {{40, 100}, {160, 100}});
  EXPECT_LT(height(0, 0), -0.02);
  EXPECT_EQ(painted(overlay::cover, 0, 0), 0);
}

TEST_F(Fills, PlainMasksMultiplyAfterTheirLevels) {
  const int id = add_fill(project, R"("fill": {"color": [1, 1, 1]})");
  const auto cover = [&](const std::string& masks, float x) {
    set_layer(project, id, "\"masks\": [" + masks + "]");
    return painted(overlay::cover, x, 0);
  };
  EXPECT_EQ(cover(R"({"type": "facing", "direction": [1, 1, 0], "angle": 45})", 0), 1);
  EXPECT_EQ(cover(R"({"type": "facing", "direction": [1, 1, 0], "angle": 30})", 0), 0);
  const std::string ramp = R"({"type": "altitude", "axis": "x")";
  EXPECT_NEAR(cover(ramp + "}", 0.5F), 0.75, 1e-4);
  EXPECT_NEAR(cover(ramp + R"(, "levels": [0.5, 1], "invert": true})", 0.8F), 0.2, 1e-4);
  EXPECT_NEAR(cover(ramp + "}, " + ramp + "}", 0), 0.25, 1e-4);
  EXPECT_NE(cover(R"({"type": "noise"})", 0.3F), cover(R"({"type": "noise", "seed": 1})", 0.3F));

  project.show_mask(1, id);
  EXPECT_NEAR(painted(overlay::layer_mask, 0.3F, 0), 0.02 + 0.78 * painted(overlay::cover, 0.3F, 0),
              1e-5);
  project.release_connection(1);
  EXPECT_FALSE(shown().overlays[overlay::layer_mask]);
}

TEST_F(Fills, ALayersPaintObeysItsVisibilityItsOpacityAndItsPaintedMask) {
  edit(project, R"({"type": "layer_add", "object": "thing"})");
  const char* gold =
      R"({"tool": "paint", "strength": 1, "color": [1, 0.5, 0], "roughness": 0.2, "metallic": 1, "height": 1})";
  draw(project, brush_of(gold), {{20, 100}, {180, 100}});
  const float raised = height(0, 0);
  EXPECT_EQ(painted(overlay::roughness, 0, 0), 0.2F);
  set_layer(project, 3, R"("opacity": 0.5)");
  EXPECT_EQ(painted(overlay::green, 0, 0), 0.25F);
  EXPECT_EQ(painted(overlay::metallic_cover, 0, 0), 0.5F);
  EXPECT_NEAR(height(0, 0), raised / 2, 1e-6);
  draw(project, brush_of(R"({"tool": "mask", "layer_mask": true, "strength": 1, "radius": 15})"),
       {{100, 60}, {100, 140}});
  EXPECT_EQ(painted(overlay::cover, 0, 0), 0);
  EXPECT_EQ(height(0, 0), 0);
  EXPECT_EQ(painted(overlay::cover, 0.5F, 0), 0.5F);
  set_layer(project, 3, R"("visible": false)");
  EXPECT_EQ(painted(overlay::cover, 0.5F, 0), 0);
}

TEST_F(Fills, TextIsADecalThatReadsTheRightWayAndCanBeMoved) {
  const int id = add_fill(
      project,
      R"("fill": {"text": "L", "position": [0, 0, 0], "direction": [0, 1, 0], "size": 0.6, "depth": 0.02})");
  // Seen from above, its stem is on the left and its foot towards +Z.
  EXPECT_NEAR(height(-0.16F, -0.2F), 0.02, 1e-5);
  EXPECT_NEAR(height(0.16F, 0.23F), 0.02, 1e-5);
  EXPECT_EQ(height(0.16F, -0.2F), 0);
  set_layer(project, id, R"("fill": {"position": [0.6, 0, 0]})");
  EXPECT_EQ(height(-0.16F, -0.2F), 0);
  EXPECT_NEAR(height(0.44F, -0.2F), 0.02, 1e-5);
  set_layer(project, id, R"("fill": {"direction": [0, -1, 0]})");
  EXPECT_EQ(texels_differing(heights_of(project), project.document().objects[0].layers[0].values),
            0);
}

TEST_F(Fills, ADraftIsNearTheFullResultAndGivesWayToIt) {
  Project large(make_document(square_from_above(1024)));
  const int id = add_fill(large, R"("fill": {"projection": "planar", "size": 1, "depth": 0.1})",
                          grey_of(64, waves));
  const sculpt::Document next =
      sculpt::edited(large.document(),
                     JsonReader(parse_json(fmt::format(
                         R"({{"type": "layer_set", "layer": {}, "fill": {{"size": 0.5}}}})", id))));
  large.allow_drafts();
  set_layer(large, id, R"("fill": {"size": 0.7})");
  large.edit(next, {}, large.snapshot());
  const scene::Object full = flatten(next.objects[0]);
  EXPECT_THAT(difference(large.prepared().scene().objects[0], full),
              testing::AllOf(testing::Gt(0), testing::Lt(1e-3)));
  large.finish_draft();
  EXPECT_EQ(difference(large.prepared().scene().objects[0], full), 0);
  EXPECT_EQ(large.history().undo_count(), 2);
}

TEST_F(Fills, MergingBakesThemWithoutChangingTheSurface) {
  groove();
  add_fill(project, R"("fill": {"pattern": "brick"})");
  add_fill(
      project,
      R"("fill": {"pattern": "moss"}, "blend": "higher", "opacity": 0.7, "masks": [{"type": "cavity"}])");
  const int top =
      add_fill(project, R"("fill": {"text": "A", "direction": [0, 1, 0], "metallic": 1})");
  const scene::Object before = shown();
  for (const int id : {top, top - 1, top - 2}) {
    edit(project, fmt::format(R"({{"type": "layer_merge", "layer": {}}})", id));
    EXPECT_LT(difference(shown(), before), 1e-3) << id;
  }
}

TEST_F(Fills, AnUndoKeepsAnothersChangeToTheSameFill) {
  const int id = add_fill(project, R"("fill": {"pattern": "knurl", "size": 1})");
  const auto change = [&](const char* person, const char* keys) {
    const nlohmann::json message = parse_json(
        fmt::format(R"({{"type": "layer_set", "layer": {}, "fill": {{{}}}}})", id, keys));
    project.edit(sculpt::edited(project.document(), JsonReader(message)), {person});
  };
  change("Ana", R"("size": 2)");
  change("Ben", R"("rotation": 30)");
  project.undo({"Ana"});
  const scene::Fill& fill = project.document().objects[0].layers[1].fill.value();
  EXPECT_EQ(std::pair(fill.size, fill.rotation), std::pair(1.0F, 30.0F));
}

TEST_F(Fills, FaultsAreNamedAndChangeNothing) {
  const int id = add_fill(project, R"("fill": {"pattern": "tread"})");
  const std::string before = bits_of(project.document());
  for (const auto& [keys, cause] : std::map<std::string, std::string>{
           {R"("fill": {"size": 0})", "fill.size is 0"},
           {R"("fill": {"pattern": "tartan"})", "knurl"},
           {R"("fill": {"text": "漢"})", "U+6F22"},
           {R"("fill": {"text": " "})", "no letters"},
           {R"("fill": {"direction": [0, 0, 0]})", "fill.direction"},
           {R"("masks": [{"type": "cavity", "radius": 0}])", "masks[0].radius is 0"},
           {R"("masks": [{"type": "noise", "levels": [1, 0]}])", "masks[0].levels"},
           {R"("masks": [{"type": "image", "image": "gone"}])", "\"gone\""}})
    EXPECT_THAT(error_of([&, bad = keys] { set_layer(project, id, bad); }), HasSubstr(cause));
  EXPECT_THAT(error_of([&] { draw(project, {.layer = id}, {}); }), HasSubstr("is a fill"));
  EXPECT_TRUE(bits_of(project.document()) == before);
  EXPECT_THAT(error_of([&] {
                for (std::size_t i = 0; i < limits::object_layers; ++i)
                  add_fill(project, R"("fill": {})");
              }),
              HasSubstr("may have 64 layers"));
}

TEST(Patterns, EachHasReliefAndMeetsItselfAtItsEdges) {
  ASSERT_EQ(textures::pattern_names().size(), 12U);
  for (std::size_t index = 0; index < textures::pattern_names().size(); ++index) {
    scene::Fill fill;
    textures::apply_pattern(index, fill);
    const scene::Image<std::uint16_t>& image = fill.maps.height->levels[0];
    EXPECT_GT(std::ranges::max(image.pixels) - std::ranges::min(image.pixels), 30000)
        << fill.pattern;
    // The step across the edge is no greater than those beside it allow.
    const auto step = [&](int from, bool along_x) {
      double sum = 0;
      for (int i = 0, to = (from + 1) % image.width; i < image.width; ++i)
        sum += std::abs(along_x ? image.at(from, i) - image.at(to, i)
                                : image.at(i, from) - image.at(i, to));
      return sum / image.width;
    };
    for (const bool along_x : {true, false})
      EXPECT_LT(step(image.width - 1, along_x),
                step(image.width - 2, along_x) + step(0, along_x) + 200)
          << fill.pattern;
  }
}

RC_GTEST_PROP(FillsOnABall, AfterAnyEditsTheLiveMapsAreThoseOfTheStoredProject, ()) {
  scene::Scene scene = scene_of(examples::cube_sphere(4), level(160, 1));
  Project ball(make_document(scene));
  const auto heights = grey_of(16, waves);
  const std::vector<std::string> masks{"", R"({"type": "cavity", "radius": 0.1})",
                                       R"({"type": "ridge"}, {"type": "facing"})"};
  for (int steps = *rc::gen::inRange(2, 7); steps > 0; --steps) {
    const auto& layers = ball.document().objects[0].layers;
    const int id = *rc::gen::map(rc::gen::elementOf(layers),
                                 [](const sculpt::Layer& layer) { return layer.id; });
    const int action = *rc::gen::resize(100, rc::gen::inRange(0, 8));
    try {
      if (action < 2)
        add_fill(
            ball,
            fmt::format(R"("fill": {{"projection": "{}", "color": [1, 0.5, 0]}}, "masks": [{}])",
                        action == 0 ? "decal" : "triplanar", *rc::gen::elementOf(masks)),
            heights);
      if (action == 2) add_fill(ball, R"("index": 1)");
      if (action == 3)
        set_layer(ball, id,
                  *rc::gen::element<std::string>(R"("visible": false)", R"("opacity": 0.5)",
                                                 R"("painted_mask": "invert")"));
      if (action == 4)
        edit(ball, fmt::format(R"({{"type": "layer_{}", "layer": {}, "index": 1}})",
                               *rc::gen::element<std::string>("move", "remove"), id));
      if (action == 5) ball.undo();
      if (action > 5) draw(ball, any_brush(), any_path());
    } catch (const Error&) {
      continue;
    }
  }
  const std::string stored = store::ArchiveWriter(ball.document()).finish();
  RC_ASSERT(difference(ball.prepared().scene().objects[0],
                       flatten(store::ArchiveReader(stored).current().objects[0])) < 2e-3);
}

}  // namespace
}  // namespace burin::test
