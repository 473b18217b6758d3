#include <rapidcheck.h>

#include <glm/glm.hpp>

#include "server/sculpt/brush/tool.hpp"
#include "tests/server/sculpting.hpp"

namespace burin::test {
namespace {

using glm::vec2;
using glm::vec3;
using sculpt::Project;

using sculpt::make_document;

/// A dab of `draw`, given in world space.
void dab(Project& project, glm::dvec3 centre, vec3 normal, float radius, float rise) {
  sculpt::Step step;
  project.apply(
      {.object = 0,
       .copies = {{project.prepared().to_render(centre), sculpt::upright_frame(normal, {0, 0, 1})}},
       .radius = radius / static_cast<float>(project.prepared().world_per_render()),
       .amount = rise / (radius * sculpt::draw_rise)},
      {}, step);
}

float falloff(float distance, float radius) {
  return std::pow(std::max(1 - distance * distance / (radius * radius), 0.0F), 3.0F);
}

TEST(Sculpt, ADabIsRoundOnStretchedAndRepeatingUvs) {
  scene::Mesh mesh = examples::plane(1, 3);
  const auto to_uv = [](vec2 uv) {
    return vec2(0.2F * uv.x + 0.1F * uv.y - 3.15F, 0.9F * uv.y + 0.5F);
  };
  for (scene::Vertex& vertex : mesh.vertices) vertex.uv = to_uv(vertex.uv);
  Project project(make_document(scene_of(mesh, level(1000, -2))));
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
  Project project(make_document(scene));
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
  Project project(make_document(scene_of(mesh, level(512, 1))));
  dab(project, {0.05, 0, 0}, {0, 1, 0}, 0.5F, 0.1F);
  EXPECT_NEAR(height_at(project, {0.275F, 0.5F}), 0.1F, 2e-4);
}

TEST(Sculpt, ADabSparesTheFarSideOfAThinWall) {
  Project project(
      make_document(scene_of(examples::cube_sphere(8), level(256, 1), {.scale = {1, 0.1, 1}})));
  dab(project, {0, 0.1, 0}, {0, 1, 0}, 0.6F, 0.01F);
  EXPECT_NEAR(height_at(project, {0.5F, 0.25F}), 0.01F / 0.1F, 0.002);
  EXPECT_EQ(height_at(project, {0.5F, 0.75F}), 0);
}

TEST(Sculpt, OnlyTouchedTilesAreReplaced) {
  Project project(make_document(square_from_above(512)));
  dab(project, {-0.875, 0, 0.875}, {0, 1, 0}, 0.1F, 0.01F);
  EXPECT_THAT(project.take_changes().tiles, testing::ElementsAre(geometry::TileId{0, 0}));
}

TEST(Sculpt, TheBrushIsUnderTheCursorOnTheDisplacedSurface) {
  scene::Scene scene = scene_of(examples::plane(1), level(256, 1, 1));
  scene.camera = {.position = {-4, 4.5, 0}, .target = {0, 0.5, 0}};
  Project project(make_document(scene));
  draw(project, {.radius = 5}, {{100, 100}});
  EXPECT_GT(height_at(project, {0.5F, 0.5F}), 0.504F);
  EXPECT_EQ(height_at(project, {0.75F, 0.5F}), 0.5F);
}

TEST(Sculpt, TheBrushFeelsTheSameAtAnyScale) {
  const auto bump = [](double scale) {
    Project project(
        make_document(scene_of(examples::plane(1), level(128, 1),
                               {.translate = {1e5 * scale, 0, 0}, .scale = glm::dvec3(scale)})));
    draw(project, {}, {{90, 100}, {110, 100}});
    return height_at(project, {0.5F, 0.5F});
  };
  ASSERT_GT(bump(1), 0.01);
  EXPECT_NEAR(bump(1e-3), bump(1), 1e-4);
  EXPECT_NEAR(bump(1e6), bump(1), 1e-4);
}

TEST(Sculpt, ALightTouchAddsUp) {
  Project project(make_document(square_from_above(64)));
  for (int i = 0; i < 100; ++i) dab(project, {0, 0, 0}, {0, 1, 0}, 1.5F, 3e-6F);
  EXPECT_NEAR(height_at(project, {0.5F, 0.5F}), 3e-4, 1e-5);
}

TEST(Sculpt, HeightIsBounded) {
  Project project(make_document(square_from_above(16)));
  for (int i = 0; i < 200; ++i)
    dab(project, {0, height_at(project, {0.5F, 0.5F}), 0}, {0, 1, 0}, 5, 2);
  EXPECT_THAT(height_at(project, {0.5F, 0.5F}) / project.prepared().world_per_render(),
              testing::AllOf(testing::Gt(0.9 * limits::sculpted_radii),
                             testing::Le(limits::sculpted_radii)));
}

TEST(Sculpt, APathOutsideTheViewCostsFewSteps) {
  Project project(make_document(square_from_above(16)));
  sculpt::Stroke stroke({.radius = 1}, project.document());
  for (int i = 0; i < 100; ++i) stroke.add_point({i % 2 == 0 ? -16000 : 16000, -300}, 1);
  int steps = 0;
  while (stroke.advance(project, {project.prepared().scene().camera, 200, 200})) ++steps;
  EXPECT_LT(steps, 2000);
}

TEST(Sculpt, AStrokeDoesNotDependOnItsBatches) {
  const scene::Scene scene = scene_of(examples::cube_sphere(4), bumps(128, 0.1F));
  EXPECT_TRUE(rc::check([&] {
    const Points path = any_path();
    const protocol::Brush brush = any_brush();
    Project singly(make_document(scene));
    Project batched(make_document(scene));
    draw(singly, brush, path);
    draw(batched, brush, path, *rc::gen::inRange<std::size_t>(2, 7));
    RC_ASSERT((bits_of(singly.document()) == bits_of(batched.document())));
  }));
}

TEST(Sculpt, AnyDabIsRoundWhateverTheUvs) {
  EXPECT_TRUE(rc::check([] {
    const auto share = [] {
      return static_cast<float>(*rc::gen::resize(100, rc::gen::inRange(0, 100))) / 100;
    };
    const float turn = 6.3F * share();
    const glm::mat2 stretch =
        glm::mat2(std::cos(turn), std::sin(turn), -std::sin(turn), std::cos(turn)) *
        glm::mat2(0.15F + 0.5F * share(), 0, 0, share() < 0.5F ? 0.65F : -0.3F);
    const vec2 shift(9 * share() - 4, share());
    scene::Mesh mesh = examples::plane(1, 2);
    for (scene::Vertex& vertex : mesh.vertices) vertex.uv = stretch * (vertex.uv - 0.5F) + shift;
    Project project(make_document(scene_of(mesh, level(600, 1))));
    dab(project, {0, 0, 0}, {0, 1, 0}, 0.8F, 0.1F);
    for (int i = 0; i < 90; ++i) {
      const float distance = 0.01F * static_cast<float>(i);
      const vec2 uv = stretch * (distance / 2 * vec2(std::cos(i), std::sin(i))) + shift;
      RC_ASSERT(std::abs(height_at(project, uv) - 0.1F * falloff(distance, 0.8F)) < 3e-4F);
    }
  }));
}

TEST(Sculpt, AnyStrokeLeavesNoStepAtASeam) {
  const scene::Scene scene = scene_of(examples::cube_sphere(6), level(768, 1));
  const std::vector<scene::Vertex>& vertices = scene.objects[0].mesh->vertices;
  EXPECT_TRUE(rc::check([&] {
    Project project(make_document(scene));
    draw(project, {.radius = 30, .strength = 0.3}, any_path());
    draw(project,
         {.tool = *rc::gen::element(protocol::Tool::clay, protocol::Tool::smooth,
                                    protocol::Tool::flatten, protocol::Tool::erase),
          .radius = 30,
          .strength = 0.3},
         any_path());
    for (const scene::Vertex& a : vertices) {
      for (const scene::Vertex& b : vertices) {
        // A tenth of a texel's width.
        if (a.position == b.position)
          RC_ASSERT(std::abs(height_at(project, a.uv) - height_at(project, b.uv)) < 6e-4F);
      }
    }
  }));
}

TEST(Sculpt, AnySharedTexelIsChangedOnceByMirroredDabs) {
  scene::Scene folded = square_from_above(256);
  scene::Mesh mesh = examples::plane(1, 2);
  for (scene::Vertex& vertex : mesh.vertices) vertex.uv.x = 0.25F + std::abs(vertex.uv.x - 0.5F);
  folded.objects[0].mesh = std::make_shared<scene::Mesh>(mesh);
  EXPECT_TRUE(rc::check([&] {
    const Points point{{*rc::gen::resize(100, rc::gen::inRange(100, 170)), 100}};
    Project once(make_document(folded));
    Project mirrored(make_document(folded));
    draw(once, {.radius = 20}, point);
    draw(mirrored, {.radius = 20, .symmetry = {true, false, false}}, point);
    for (int x = 0; x < 256; ++x)
      RC_ASSERT(std::abs(heights_of(once).at(x, 128) - heights_of(mirrored).at(x, 128)) < 2e-6F);
  }));
}

TEST(Sculpt, MaskedTexelsNeverChange) {
  const scene::Scene scene = scene_of(examples::cube_sphere(4), bumps(128, 0.1F));
  EXPECT_TRUE(rc::check([&] {
    Project project(make_document(scene));
    draw(project, brush_of(R"({"tool": "mask", "radius": 40, "strength": 1})"),
         {{40, 100}, {160, 100}});
    const sculpt::SculptObject before = project.document().objects[0];
    protocol::Brush brush = any_brush();
    RC_PRE(brush.tool != protocol::Tool::mask);
    draw(project, brush, any_path());
    const sculpt::SculptObject& after = project.document().objects[0];
    int masked = 0;
    for (int i = 0; i < 128 * 128; ++i) {
      const auto at = [&](const std::optional<scene::HeightMap>& map) {
        return map ? map->at(i % 128, i / 128) : 0;
      };
      if (at(before.object.overlays[scene::overlay::mask]) < 1) continue;
      ++masked;
      RC_ASSERT(at(after.layers[0].values) == at(before.layers[0].values));
      for (int channel = 0; channel < scene::overlay::count; ++channel)
        RC_ASSERT(at(after.object.overlays[channel]) == at(before.object.overlays[channel]));
    }
    RC_ASSERT(masked > 300);
  }));
}

TEST(Sculpt, MergedDirtySpheresStillCoverEveryDab) {
  sculpt::DirtySpheres dirty;
  for (int i = 0; i < 1000; ++i) dirty.add({{i, 0, 0}, 1});
  EXPECT_LE(dirty.spheres().size(), limits::tracked_dabs);
  for (int i = 0; i < 1000; ++i) {
    ASSERT_TRUE(std::ranges::any_of(dirty.spheres(), [&](const scene::Sphere& sphere) {
      return std::abs(sphere.centre.x - i) + 1 <= sphere.radius + 1e-9;
    }));
  }
}

}  // namespace
}  // namespace burin::test
