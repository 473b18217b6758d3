#include <rapidcheck.h>

#include <glm/glm.hpp>

#include "server/sculpt/stroke.hpp"
#include "tests/harness.hpp"

namespace burin::test {
namespace {

using glm::vec2;
using glm::vec3;
using sculpt::Project;

geometry::Stage stage_of(const scene::Scene& scene) {
  return {scene, geometry::Method::exact};
}

/// A dab given in world space.
void dab(Project& project, glm::dvec3 centre, vec3 normal, float radius, float rise) {
  const auto scale = static_cast<float>(project.stage().world_per_stage());
  project.apply({.object = 0,
                 .centre = project.stage().to_stage(centre),
                 .normal = normal,
                 .radius = radius / scale,
                 .rise = rise / scale});
}

float falloff(float distance, float radius) {
  return std::pow(std::max(1 - distance * distance / (radius * radius), 0.0F), 3.0F);
}

float height_at(const Project& project, vec2 uv) {
  const scene::Displacement& displacement = project.stage().displacement(0);
  return displacement.height(displacement.map.sample(
      uv * vec2(displacement.map.width(), displacement.map.height()) - 0.5F));
}

/// Draws through a 200-pixel view, `batch` points at a time.
void draw(Project& project, const sculpt::Brush& brush, const std::vector<glm::dvec2>& path,
          std::size_t batch = 1) {
  sculpt::Stroke stroke(brush);
  for (std::size_t i = 0; i < path.size(); ++i) {
    stroke.add_point(path[i], 1);
    while (((i + 1) % batch == 0 || i + 1 == path.size()) &&
           stroke.advance(project, {project.stage().scene().camera, 200, 200})) {
    }
  }
  project.commit();
}

std::vector<glm::dvec2> any_path() {
  std::vector<glm::dvec2> path(*rc::gen::inRange<std::size_t>(1, 7));
  for (glm::dvec2& point : path) {
    point = {*rc::gen::resize(100, rc::gen::inRange(-50, 250)),
             *rc::gen::resize(100, rc::gen::inRange(30, 170))};
  }
  return path;
}

TEST(Sculpt, ADabIsRoundOnStretchedAndRepeatingUvs) {
  scene::Mesh mesh = examples::plane(1, 3);
  const auto to_uv = [](vec2 uv) {
    return vec2(0.2F * uv.x + 0.1F * uv.y - 3.15F, 0.9F * uv.y + 0.5F);
  };
  for (scene::Vertex& vertex : mesh.vertices) vertex.uv = to_uv(vertex.uv);
  Project project(stage_of(scene_of(mesh, level(1000, -2))));
  dab(project, {0, 0, 0}, {0, 1, 0}, 0.5F, 0.1F);
  for (int i = 0; i < 400; ++i) {
    const float distance = 0.002F * static_cast<float>(i);
    const vec2 offset = distance * vec2(std::cos(i), std::sin(i));
    ASSERT_NEAR(height_at(project, to_uv(0.5F + offset / 2.0F)), 0.1F * falloff(distance, 0.5F),
                2e-4)
        << i;
  }
}

TEST(Sculpt, ADabIsContinuousAcrossSeams) {
  const scene::Scene scene = scene_of(examples::cube_sphere(8), level(512, 1));
  Project project(stage_of(scene));
  const vec3 corner = glm::normalize(vec3(1));
  dab(project, corner, corner, 0.7F, 0.1F);
  // Vertices on the seams come once for each island, and filtering there reads the gutters.
  for (const scene::Vertex& vertex : scene.objects[0].mesh->vertices) {
    ASSERT_NEAR(height_at(project, vertex.uv),
                0.1F * falloff(glm::distance(vertex.position, corner), 0.7F), 4e-4);
  }
}

TEST(Sculpt, ASharedTexelGetsADabOnce) {
  scene::Mesh mesh = examples::plane(1, 2);
  for (scene::Vertex& vertex : mesh.vertices) vertex.uv.x = 0.25F + std::abs(vertex.uv.x - 0.5F);
  Project project(stage_of(scene_of(mesh, level(512, 1))));
  dab(project, {0.05, 0, 0}, {0, 1, 0}, 0.5F, 0.1F);
  EXPECT_NEAR(height_at(project, {0.275F, 0.5F}), 0.1F, 2e-4);
}

TEST(Sculpt, ADabSparesTheFarSideOfAThinWall) {
  Project project(
      stage_of(scene_of(examples::cube_sphere(8), level(256, 1), {.scale = {1, 0.1, 1}})));
  dab(project, {0, 0.1, 0}, {0, 1, 0}, 0.6F, 0.01F);
  EXPECT_NEAR(height_at(project, {0.5F, 0.25F}), 0.01F / 0.1F, 0.002);
  EXPECT_EQ(height_at(project, {0.5F, 0.75F}), 0);
}

TEST(Sculpt, OnlyTouchedTilesAreReplaced) {
  Project project(stage_of(square_from_above(512)));
  dab(project, {-0.875, 0, 0.875}, {0, 1, 0}, 0.1F, 0.01F);
  EXPECT_THAT(project.take_changes().tiles, testing::ElementsAre(geometry::TileId{0, 0}));
}

TEST(Sculpt, TheBrushIsUnderTheCursorOnTheDisplacedSurface) {
  scene::Scene scene = scene_of(examples::plane(1), level(256, 1, 1));
  scene.camera = {.position = {-4, 4.5, 0}, .target = {0, 0.5, 0}};
  Project project(stage_of(scene));
  draw(project, {.radius = 5}, {{100, 100}});
  EXPECT_GT(height_at(project, {0.5F, 0.5F}), 0.504F);
  EXPECT_EQ(height_at(project, {0.75F, 0.5F}), 0.5F);
}

TEST(Sculpt, TheBrushFeelsTheSameAtAnyScale) {
  const auto bump = [](double scale) {
    Project project(
        stage_of(scene_of(examples::plane(1), level(128, 1),
                          {.translate = {1e5 * scale, 0, 0}, .scale = glm::dvec3(scale)})));
    draw(project, {}, {{90, 100}, {110, 100}});
    return height_at(project, {0.5F, 0.5F});
  };
  ASSERT_GT(bump(1), 0.01);
  EXPECT_NEAR(bump(1e-3), bump(1), 1e-4);
  EXPECT_NEAR(bump(1e6), bump(1), 1e-4);
}

TEST(Sculpt, ALightTouchAddsUp) {
  Project project(stage_of(square_from_above(64)));
  for (int i = 0; i < 100; ++i) dab(project, {0, 0, 0}, {0, 1, 0}, 1.5F, 3e-6F);
  EXPECT_NEAR(height_at(project, {0.5F, 0.5F}), 3e-4, 1e-5);
}

TEST(Sculpt, HeightIsBounded) {
  Project project(stage_of(square_from_above(16)));
  for (int i = 0; i < 200; ++i)
    dab(project, {0, height_at(project, {0.5F, 0.5F}), 0}, {0, 1, 0}, 5, 2);
  EXPECT_THAT(height_at(project, {0.5F, 0.5F}) / project.stage().world_per_stage(),
              testing::AllOf(testing::Gt(0.9 * limits::sculpted_radii),
                             testing::Le(limits::sculpted_radii)));
}

TEST(Sculpt, APathOutsideTheViewCostsFewSteps) {
  Project project(stage_of(square_from_above(16)));
  sculpt::Stroke stroke({.radius = 1});
  for (int i = 0; i < 100; ++i) stroke.add_point({i % 2 == 0 ? -16000 : 16000, -300}, 1);
  int steps = 0;
  while (stroke.advance(project, {project.stage().scene().camera, 200, 200})) ++steps;
  EXPECT_LT(steps, 2000);
}

TEST(Sculpt, AStrokeDoesNotDependOnItsBatches) {
  const scene::Scene scene = scene_of(examples::cube_sphere(4), bumps(128, 0.1F));
  EXPECT_TRUE(rc::check([&] {
    const std::vector<glm::dvec2> path = any_path();
    Project singly(stage_of(scene));
    Project batched(stage_of(scene));
    draw(singly, {.radius = 15}, path);
    draw(batched, {.radius = 15}, path, *rc::gen::inRange<std::size_t>(2, 7));
    RC_ASSERT(texels_differing(singly.snapshot(0).map, batched.snapshot(0).map) == 0);
  }));
}

TEST(Sculpt, AnyHistoryIsExactInBothDirections) {
  const scene::Scene scene = scene_of(examples::cube_sphere(4), bumps(128, 0.1F));
  EXPECT_TRUE(rc::check([&] {
    Project project(stage_of(scene));
    std::vector<scene::HeightMap> states{project.snapshot(0).map};
    for (int action = 0; action < 12; ++action) {
      const int kind = *rc::gen::element(0, 0, 1, 1, 2);
      const int steps = project.history().undo_count();
      if (kind == 0) draw(project, {.radius = 20, .invert = action % 2 == 0}, any_path());
      if (kind == 1) project.undo();
      if (kind == 2) project.redo();
      if (kind == 0 && project.history().undo_count() > steps) {
        states.erase(states.begin() + steps + 1, states.end());
        states.push_back(project.snapshot(0).map);
      }
      RC_ASSERT(texels_differing(project.snapshot(0).map,
                                 states.at(project.history().undo_count())) == 0);
    }
  }));
}

TEST(Sculpt, HistoryForgetsItsOldestStepsAtItsLimits) {
  sculpt::History history(3, 4 * sizeof(scene::HeightMap::Tile));
  const auto push = [&](std::size_t tiles) {
    history.push({.tiles = std::vector<sculpt::LooseTile>(tiles)});
  };
  for (int i = 0; i < 5; ++i) push(1);
  EXPECT_EQ(history.undo_count(), 3);
  push(3);
  EXPECT_EQ(history.undo_count(), 2);
  push(9);
  EXPECT_EQ(history.undo_count(), 1);
}

TEST(Sculpt, MergedMarksStillCoverEveryDab) {
  sculpt::Marks marks;
  for (int i = 0; i < 1000; ++i) marks.add({{i, 0, 0}, 1});
  EXPECT_LE(marks.balls().size(), limits::tracked_dabs);
  for (int i = 0; i < 1000; ++i) {
    ASSERT_TRUE(std::ranges::any_of(marks.balls(), [&](const scene::Sphere& ball) {
      return std::abs(ball.centre.x - i) + 1 <= ball.radius + 1e-9;
    }));
  }
}

}  // namespace
}  // namespace burin::test
