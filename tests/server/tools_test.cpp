// What each tool and each brush setting does. In the square's view a pixel is 0.01 units.
#include <glm/glm.hpp>

#include "tests/server/sculpting.hpp"

namespace burin::test {
namespace {

using glm::vec2;
using sculpt::make_document;
using sculpt::Project;
namespace overlay = scene::overlay;

const Points across{{40, 100}, {160, 100}};

vec2 uv_under(double x, double y) {
  return {x / 200, 1 - y / 200};
}

class Tools : public testing::Test {
 protected:
  void stroke(const std::string& brush, const Points& path = across) {
    draw(project, brush_of(brush), path);
  }
  float height(double x, double y) const { return height_at(project, uv_under(x, y)); }
  float painted(overlay::Channel channel, double x, double y) const {
    return project.prepared().scene().objects[0].overlays[channel].value().sample_uv(
        uv_under(x, y));
  }
  /// The mean size of the second difference along the middle row.
  float roughness() const {
    float sum = 0;
    for (int x = 80; x < 120; ++x)
      sum += std::abs(height(x - 1, 100) - 2 * height(x, 100) + height(x + 1, 100));
    return sum / 40;
  }
  void roughen() { stroke(R"({"tool": "noise", "radius": 40, "grain": 0.15, "strength": 1})"); }

  Project project{make_document(square_from_above(400))};
};

TEST_F(Tools, DrawLeavesTheSameRidgeAtAnySpacing) {
  for (const char* spacing : {"0.05", "0.2", "0.4"}) {
    stroke(fmt::format(R"({{"radius": 20, "strength": 1, "spacing": {}}})", spacing));
    EXPECT_NEAR(height(100, 100), 0.4 * 0.2, 0.008) << spacing;
    project.undo();
  }
  stroke(R"({"radius": 20, "strength": 1, "invert": true})");
  EXPECT_NEAR(height(100, 100), -0.4 * 0.2, 0.008);
}

TEST_F(Tools, AHardBrushIsLevelUpToItsRim) {
  stroke(R"({"radius": 30, "falloff": 0.1})", {{100, 100}});
  EXPECT_GT(height(100, 100), 0.01);
  EXPECT_NEAR(height(125, 100), height(100, 100), 1e-5);
  EXPECT_EQ(height(131, 100), 0);
}

TEST_F(Tools, PressureScalesTheStrengthOrTheSize) {
  const auto press = [&](const char* brush) {
    project.undo();
    sculpt::Stroke light(brush_of(brush), project.document());
    light.add_point({100, 100}, 0.5);
    light.finish(project, {project.document().camera, 200, 200});
    return vec2(height(100, 100), height(130, 100));
  };
  const vec2 full = press(R"({"pressure_strength": false})");
  EXPECT_NEAR(press("{}").x, full.x / 2, 1e-5);
  EXPECT_GT(full.y, 0);
  EXPECT_EQ(press(R"({"pressure_strength": false, "pressure_size": true})").y, 0);
}

TEST_F(Tools, SmoothingIronsOutAShakyHand) {
  Points shaky;
  for (int x = 20; x < 190; x += 2) shaky.emplace_back(x, x % 4 == 0 ? 92 : 108);
  stroke(R"({"radius": 4, "smoothing": 30})", shaky);
  EXPECT_GT(height(120, 100), 0);
  EXPECT_EQ(height(120, 107), 0);
}

TEST_F(Tools, ClayFillsAHollowFirst) {
  stroke(R"({"radius": 8, "strength": 1, "invert": true})", {{100, 40}, {100, 160}});
  const float hollow = height(100, 100);
  stroke(R"({"tool": "clay", "radius": 30})");
  EXPECT_GT(height(70, 100), 0.01);
  EXPECT_GT(height(100, 100) - hollow, 1.3 * height(70, 100));
}

TEST_F(Tools, OneStrokeOfClayIsALevelCoat) {
  stroke(R"({"tool": "clay", "radius": 25, "falloff": 0.6})", {{10, 100}, {190, 100}});
  EXPECT_GT(height(100, 100), 0.02);
  for (int x = 50; x < 150; ++x) ASSERT_NEAR(height(x, 100), height(100, 100), 3e-4) << x;
}

TEST_F(Tools, ScrapeTakesOffARidgeAndDigsNoHole) {
  stroke(R"({"radius": 10, "strength": 1})", {{100, 40}, {100, 160}});
  const float ridge = height(100, 100);
  for (int pass = 0; pass < 8; ++pass) stroke(R"({"tool": "clay", "invert": true, "strength": 1})");
  EXPECT_LT(height(100, 100), 0.1 * ridge);
  for (int x = 20; x < 180; ++x) ASSERT_GT(height(x, 100), -0.05 * ridge) << x;
}

TEST_F(Tools, FlattenLeavesNoFacetsInTheShading) {
  scene::Scene scene = scene_of(examples::cube_sphere(6), level(768, 1));
  scene.camera = {.position = {0, 0, 4}};
  Project sphere(make_document(scene));
  for (int pass = 0; pass < 20; ++pass)
    draw(sphere, brush_of(R"({"tool": "flatten", "strength": 1, "radius": 50})"), {{100, 100}});
  // The ball's own facets are tilted by up to 0.17 against each other.
  for (const glm::vec4& normal : render(sphere.prepared().scene(), tracer::Pass::normal, 200)
                                     .cropped({85, 85, 30, 30})
                                     .pixels)
    ASSERT_LT(glm::length(vec2(normal)), 0.04);
}

TEST_F(Tools, ScalesRepeatAlongAStrokeWithoutAGapOrAPile) {
  stroke(R"({"tool": "stamp", "shape": "scales", "radius": 40})", {{100, 100}});
  float highest = 0;
  for (int y = 70; y < 130; ++y) highest = std::max(highest, height(100, y));
  project.undo();
  stroke(R"({"tool": "stamp", "shape": "scales", "radius": 40})", {{100, 190}, {100, 10}});
  for (int y = 60; y < 120; ++y) {
    ASSERT_THAT(height(100, y),
                testing::AllOf(testing::Gt(0.1 * highest), testing::Lt(1.05 * highest)))
        << y;
    ASSERT_NEAR(height(100, y), height(100, y + 20), 0.02 * highest) << y;
  }
}

TEST_F(Tools, RadialSymmetryTurnsAStrokeAboutTheAxis) {
  stroke(R"({"radius": 10, "radial": 3})", {{160, 100}});
  EXPECT_GT(height(160, 100), 0);
  for (const double side : {-1.0, 1.0})
    EXPECT_NEAR(height(70, 100 + side * 30 * std::sqrt(3)), height(160, 100), 1e-4);
  EXPECT_EQ(height(40, 100), 0);
}

TEST_F(Tools, AStrokeThroughAnOrthographicCameraLiesUnderThePointer) {
  scene::Scene scene = square_from_above(400);
  scene.camera = {.position = {0, 7, 0}, .up = {0, 0, -1}, .is_orthographic = true, .height = 4};
  Project flat(make_document(scene));
  draw(flat, {.radius = 10}, {{125, 100}});
  EXPECT_GT(height_at(flat, uv_under(165, 100)), 0);
  EXPECT_GT(height_at(flat, uv_under(135, 100)), 0);
  EXPECT_EQ(height_at(flat, uv_under(171, 100)), 0);
}

TEST_F(Tools, SmoothTakesOutDetailAndItsInverseBringsItOut) {
  roughen();
  const float rough = roughness();
  stroke(R"({"tool": "smooth", "invert": true})");
  EXPECT_GT(roughness(), 1.3 * rough);
  project.undo();
  stroke(R"({"tool": "smooth", "strength": 1})");
  EXPECT_LT(roughness(), 0.1 * rough);
}

TEST_F(Tools, SmoothAndFlattenCloseAStepBetweenIslands) {
  scene::Scene scene = square_from_above(8);
  scene::Mesh halves;
  for (const float side : {-0.5F, 0.5F}) {
    const auto first = static_cast<unsigned>(halves.vertices.size());
    for (const scene::Vertex& vertex : examples::plane(1).vertices)
      halves.vertices.push_back({{vertex.position.x / 2 + side, 0, vertex.position.z},
                                 {},
                                 {0.3F + side / 2 + 0.4F * vertex.uv.x, vertex.uv.y}});
    for (const glm::uvec3& triangle : examples::plane(1).triangles)
      halves.triangles.push_back(triangle + first);
  }
  scene.objects[0].mesh = std::make_shared<scene::Mesh>(halves);
  scene.objects[0].displacement = {
      .map = {400, 200, [](int x, int) { return x < 200 ? 0.5F : 0.55F; }}};
  for (const char* tool : {"smooth", "flatten"}) {
    Project stepped(make_document(scene));
    for (int pass = 0; pass < 3; ++pass)
      draw(stepped, brush_of(fmt::format(R"({{"tool": "{}", "strength": 1}})", tool)),
           {{100, 60}, {100, 140}});
    EXPECT_NEAR(height_at(stepped, {0.45F, 0.5F}), 0.025, 0.004) << tool;
    EXPECT_NEAR(height_at(stepped, {0.45F, 0.5F}), height_at(stepped, {0.55F, 0.5F}), 0.001)
        << tool;
  }
}

TEST_F(Tools, FlattenCutsAFacetIntoABall) {
  scene::Scene scene = scene_of(examples::cube_sphere(16), level(384, 1));
  scene.camera = {.position = {0, 0, 4}};
  Project sphere(make_document(scene));
  for (int pass = 0; pass < 30; ++pass)
    draw(sphere, brush_of(R"({"tool": "flatten", "strength": 1})"), {{100, 100}});
  const auto depth = [&](double x) {
    return geometry::pick(sphere.prepared(), {x, 0.01, 4}, {0, 0, -1}).value().distance;
  };
  EXPECT_NEAR(depth(0.2), depth(0), 0.002);  // On the ball they differ by 0.02.
}

TEST_F(Tools, ACreaseIsNarrowerThanADrawnGroove) {
  stroke(R"({"tool": "crease", "radius": 30})");
  EXPECT_LT(height(100, 100), -0.02);
  EXPECT_GT(height(100, 110), 0.3 * height(100, 100));
}

TEST_F(Tools, EachShapeStampsItsOwnRelief) {
  for (const std::string_view shape : protocol::shape_names) {
    stroke(fmt::format(R"({{"tool": "stamp", "shape": "{}", "radius": 60}})", shape), {{100, 100}});
    float sum = 0;
    for (int i = 0; i < 10000; ++i) sum += height(50 + i % 100, 50 + (i - i % 100) / 100.0);
    EXPECT_GT(shape == "cracks" || shape == "pores" ? -sum : sum, 10) << shape;
    project.undo();
  }
}

TEST_F(Tools, AnImageTurnsWithItsRotationAndWithTheStroke) {
  sculpt::Document document = project.document();
  document.stamps.emplace("top", sculpt::StampImage{scene::HeightMap(16, 16, [](int x, int y) {
                            return y > 10 && x > 5 && x < 10 ? 1.0F : 0.0F;
                          })});
  project.edit(document);
  const auto raised_at = [&](const std::string& keys, const Points& path, double x, double y) {
    stroke(R"({"tool": "stamp", "image": "top", "spacing": 4)" + keys + "}", path);
    const bool is_raised = height(x, y) > 0.05 && height(200 - x, 200 - y) == 0;
    project.undo();
    return is_raised;
  };
  EXPECT_TRUE(raised_at("", {{100, 100}}, 100, 75));
  EXPECT_TRUE(raised_at(R"(, "rotation": 90)", {{100, 100}}, 75, 100));
  EXPECT_TRUE(raised_at("", {{100, 100}, {130, 100}}, 125, 100));
  EXPECT_TRUE(raised_at(R"(, "placement": "fixed")", {{100, 100}, {130, 100}}, 100, 75));
  EXPECT_THAT(error_of([&] { stroke(R"({"tool": "stamp", "image": "gone"})"); }),
              HasSubstr("no stamp \"gone\""));
}

TEST_F(Tools, ScatterAndNoiseFollowTheirSeed) {
  for (const std::string brush :
       {R"({"tool": "stamp", "placement": "scatter", "seed": )", R"({"tool": "noise", "seed": )"}) {
    const auto with_seed = [&](const char* seed) {
      stroke(brush + seed + "}");
      scene::HeightMap map = heights_of(project);
      project.undo();
      return map;
    };
    EXPECT_EQ(texels_differing(with_seed("1"), with_seed("1")), 0);
    EXPECT_GT(texels_differing(with_seed("1"), with_seed("2")), 1000);
  }
}

TEST_F(Tools, PaintLaysColourAndHeightInOneStep) {
  stroke(
      R"({"tool": "paint", "radius": 20, "strength": 1, "color": [0.1, 0.6, 0.2], "height": 0.5})");
  EXPECT_EQ(painted(overlay::green, 100, 100), 0.6F);
  EXPECT_EQ(painted(overlay::cover, 100, 100), 1);
  EXPECT_EQ(painted(overlay::cover, 100, 125), 0);
  EXPECT_NEAR(height(100, 100), 0.04, 0.004);
  EXPECT_EQ(project.history().undo_count(), 1);
  stroke(R"({"tool": "paint", "strength": 1, "invert": true})");
  EXPECT_EQ(painted(overlay::cover, 100, 100), 0);
}

TEST_F(Tools, AHoleIsCutOnTheNearSideAloneAndCanBeFilled) {
  scene::Scene scene = scene_of(examples::cube_sphere(8), level(256, 1));
  scene.camera = {.position = {0, 0, 4}};
  Project sphere(make_document(scene));
  const auto depth = [&] {
    return geometry::pick(sphere.prepared(), {0.01, 0.01, 4}, {0, 0, -1}).value().distance;
  };
  draw(sphere, brush_of(R"({"tool": "paint", "cutout": true, "radius": 15})"),
       {{80, 100}, {120, 100}});
  EXPECT_NEAR(depth(), 5, 0.02);
  draw(sphere, brush_of(R"({"tool": "paint", "cutout": true, "radius": 15, "invert": true})"),
       {{80, 100}, {120, 100}});
  EXPECT_NEAR(depth(), 3, 0.02);
}

TEST_F(Tools, EraseGoesBackToTheLayersZero) {
  stroke(R"({"radius": 30})");
  const float ridge = height(100, 100);
  edit(project, R"({"type": "layer_add", "object": "thing"})");
  roughen();
  stroke(R"({"tool": "erase", "strength": 1})");
  EXPECT_EQ(height(100, 100), ridge);
  stroke(R"({"tool": "erase", "strength": 1, "layer": 2})");
  EXPECT_EQ(height(100, 100), 0);
}

TEST_F(Tools, SymmetryMirrorsInTheObjectsOwnSpace) {
  const scene::Scene scene =
      scene_of(examples::cube_sphere(8), level(384, 1),
               {.translate = {5, 1, 0}, .rotate = {20, 40, 10}, .scale = {1, 1.3, 0.8}});
  Project sphere(make_document(scene));
  draw(sphere, brush_of(R"({"radius": 20, "symmetry": ["x", "y", "z"]})"), {{110, 70}, {130, 60}});
  float highest = 0;
  for (const scene::Vertex& a : scene.objects[0].mesh->vertices) {
    highest = std::max(highest, height_at(sphere, a.uv));
    for (const scene::Vertex& b : scene.objects[0].mesh->vertices) {
      if (glm::abs(a.position) != glm::abs(b.position)) continue;
      ASSERT_NEAR(height_at(sphere, a.uv), height_at(sphere, b.uv), 0.002);
    }
  }
  EXPECT_GT(highest, 0.02);
}

TEST_F(Tools, TheMirrorCanPassThroughAnyPoint) {
  Project square(make_document(square_from_above(200)));
  draw(square, brush_of(R"({"radius": 10, "symmetry": ["x"], "symmetry_center": [0.25, 7, 7]})"),
       {{100, 100}});
  EXPECT_GT(height_at(square, {0.5, 0.5}), 0);
  EXPECT_NEAR(height_at(square, {0.75, 0.5}), height_at(square, {0.5, 0.5}), 1e-4);
}

TEST_F(Tools, TheRingTiltsWithTheRelief) {
  scene::Scene scene = square_from_above(64);
  scene.objects[0].displacement = {
      .map = {64, 64, [](int x, int) { return static_cast<float>(x) / 64; }}};
  const geometry::PreparedScene prepared(scene, geometry::Method::exact);
  const glm::dvec3 tilt =
      sculpt::tilt_at(prepared, geometry::pick(prepared, {0.1, 5, 0}, {0, -1, 0}).value(), 0.3);
  EXPECT_LT(glm::distance(tilt, glm::normalize(glm::dvec3(-0.5, 1, 0))), 0.01);
}

TEST_F(Tools, ADabThroughGlassShowsUnderTheCursor) {
  scene::Scene scene = square_from_above(400);
  scene.camera = {.position = {0, 6, 0}, .up = {0, 0, -1}, .fov = 20};
  scene.objects.push_back({.name = "lens",
                           .mesh = std::make_shared<scene::Mesh>(examples::cube_sphere(24)),
                           .transform = {.translate = {0, 1.5, 0}, .scale = glm::dvec3(0.6)},
                           .displacement = level(96, 1),
                           .material = {.color = glm::vec3(1), .roughness = 0, .transmission = 1}});
  Project glass(make_document(scene));
  draw(
      glass,
      brush_of(
          R"({"tool": "paint", "color": [1, 0, 0], "radius": 8, "strength": 1, "falloff": 0.3, "height": 0.2, "through_glass": true})"),
      {{135, 80}});
  EXPECT_TRUE(glass.document().objects[1] == make_document(scene).objects[1]);

  // The lens turns the picture over, so the paint lies on the other side, and is seen on this one.
  const scene::FloatImage picture = render(glass.prepared().scene(), tracer::Pass::beauty, 200, 4);
  glm::dvec3 centroid(0);
  for (int i = 0; i < 200 * 200; ++i) {
    const glm::vec4 pixel = picture.pixels[i];
    if (pixel.r > 3 * pixel.g + 0.02F)
      centroid += glm::dvec3(i % 200 + 0.5, (i - i % 200) / 200.0 + 0.5, 1);
  }
  EXPECT_THAT(centroid.z, testing::AllOf(testing::Gt(70), testing::Lt(260)));
  EXPECT_LT(glm::distance(glm::dvec2(centroid) / centroid.z, glm::dvec2(135, 80)), 2);

  draw(glass, {.radius = 8}, {{135, 80}});
  EXPECT_FALSE(glass.document().objects[1] == make_document(scene).objects[1]);
}

TEST_F(Tools, ASettingOutsideItsRangeIsRefusedWithTheRange) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {R"("falloff": 2)", "0 to 1"},
      {R"("spacing": 0)", "0.02 to 4"},
      {R"("smoothing": -1)", "0 to 256"},
      {R"("rotation": 400)", "-360 to 360"},
      {R"("grain": 3)", "0.02 to 2"},
      {R"("height": 2)", "-1 to 1"},
      {R"("color": [0, 2, 0])", "from 0 to 1"},
      {R"("symmetry": ["w"])", R"("x", "y", "z")"},
      {R"("tool": "grab")", R"("draw", "clay")"},
      {R"("shape": "star")", R"("rocks", "scales")"},
      {R"("radial": 33)", "1 to 32"},
      {R"("seed": -1)", "from 0 to"}};
  for (const auto& entry : cases)
    EXPECT_THAT(error_of([&] { brush_of("{" + entry.first + "}"); }), HasSubstr(entry.second));
}

}  // namespace
}  // namespace burin::test
