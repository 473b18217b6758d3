// Displaced meshes for printing.
#include <glm/glm.hpp>
#include <random>
#include <sstream>

#include "renderer/formats/mesh_export.hpp"
#include "renderer/formats/mesh_file.hpp"
#include "renderer/geometry/atlas.hpp"
#include "renderer/geometry/bake.hpp"
#include "renderer/geometry/displaced_mesh.hpp"
#include "tests/harness.hpp"
#include "tests/support/mesh_distance.hpp"
#include "tests/support/process.hpp"

namespace burin::test {
namespace {

class Exports : public testing::Test {
 protected:
  /// Writes the file out.EXTENSION, and reads it again.
  formats::Model exported(const std::vector<scene::Object>& objects, const tessellation::Goal& goal,
                          const std::string& extension = "stl") {
    std::ostringstream out;
    report = formats::export_displaced(objects, goal, formats::mesh_format(extension).value(), out);
    Warnings warnings;
    formats::Model model = formats::read_model(folder.write("out." + extension, out.str()),
                                               {"", formats::Folder::anywhere}, {}, warnings);
    EXPECT_THAT(warnings, testing::IsEmpty());
    EXPECT_EQ(model.mesh.triangles.size(), report.triangles);
    return model;
  }

  /// A knob with Z up, and these heights by the place and the normal on its base.
  static scene::Object knob_with(const std::function<float(glm::vec3, glm::vec3)>& height) {
    scene::Mesh mesh = knob(64);
    mesh.crease_angle = 30;
    mesh = geometry::with_atlas(mesh);
    const geometry::BaseMesh base = geometry::condition(mesh);
    scene::Image<float> values(512, 512);
    geometry::for_each_texel(
        base, glm::ivec2(512),
        [&](int x, int y, const geometry::Face& face, glm::vec3 weights, bool) {
          values.at(x, y) =
              height(geometry::interpolate(base.corners(face), weights), base.face_normal(face));
        });
    return {.name = "knob <&>",
            .mesh = std::make_shared<scene::Mesh>(mesh),
            .displacement = {{.map = {512, 512, [&](int x, int y) { return values.at(x, y); }},
                              .midlevel = 0}},
            .up = scene::UpAxis::z};
  }

  TemporaryFolder folder;
  formats::ExportReport report{};
};

TEST_F(Exports, AKnurledKnobKeepsItsFootAndNeedsNoRepair) {
  const scene::Object object = knob_with([](glm::vec3 at, glm::vec3 normal) {
    return std::abs(normal.z) > 0.9F
               ? 0
               : 0.5F * std::sin(20 * std::atan2(at.y, at.x)) * std::cos(at.z);
  });
  const scene::Mesh mesh = exported({object}, {.tolerance = 0.02}).mesh;
  EXPECT_LE(report.error, 0.02);
  EXPECT_THAT(report.warnings, testing::IsEmpty());
  EXPECT_TRUE(is_closed(mesh));
  double foot = 0;
  for (const glm::uvec3& corners : mesh.triangles) {
    const auto at = [&](int i) { return mesh.vertices[corners[i]].position; };
    ASSERT_GE(std::min({at(0).z, at(1).z, at(2).z}), 0);
    ASSERT_LE(std::max({at(0).z, at(1).z, at(2).z}), 20);
    if (at(0).z + at(1).z + at(2).z == 0) foot -= glm::cross(at(1) - at(0), at(2) - at(0)).z / 2;
  }
  EXPECT_NEAR(foot, 32 * 13 * 13 * std::sin(glm::radians(360.0 / 64)), 1e-2);

  SKIP_UNLESS(Process({"sh", "-c", "command -v admesh"}).wait().status == 0, "install admesh");
  const std::string check = Process({"admesh", folder / "out.stl"}).wait().out;
  for (const char* count :
       {"Total disconnected facets *: +0 +0", "Number of parts *: +1 ", "Degenerate facets *: +0",
        "Edges fixed *: +0", "Facets reversed *: +0", "Backwards edges *: +0"})
    EXPECT_THAT(check, testing::ContainsRegex(count));
}

TEST_F(Exports, ALogoStandsUprightAndTakesATenthOfTheEvenCuts) {
  scene::Object object = knob_with([](glm::vec3 at, glm::vec3 normal) {
    return normal.z > 0.9F ? std::clamp(10 - 5 * glm::distance(glm::vec2(at), {9, 1}), 0.0F, 1.0F)
                           : 0;
  });
  object.up = scene::UpAxis::y;
  const scene::Mesh even = geometry::displaced_mesh(object, 20);
  const scene::Mesh mesh = exported({object}, {.triangles = even.triangles.size() / 10}).mesh;
  const std::vector<glm::vec3> points = surface_points(object, 100'000);
  EXPECT_LT(sorted_distances(points, mesh).back(), sorted_distances(points, even).back() / 4);
  std::size_t untouched = 0;
  for (const scene::Vertex& vertex : mesh.vertices) {
    untouched += vertex.position.z < 20 ? 1 : 0;
    if (vertex.position.z < 20.999F) continue;
    ASSERT_NEAR(vertex.position.z, 21, 2e-3);
    ASSERT_LT(glm::distance(glm::vec2(vertex.position), {9, 1}), 1.85);
  }
  EXPECT_LT(untouched, 3 * object.mesh->triangles.size());
}

TEST_F(Exports, TheErrorThatIsReportedIsTheErrorReached) {
  const scene::Scene ball =
      scene_of(examples::cube_sphere(3), bumps(96, 0.2F), {.scale = {-1, 2, 1}});
  const std::vector<glm::vec3> points = surface_points(ball.objects[0], 50'000);
  for (const double tolerance : {0.03, 0.002}) {
    const std::vector<float> distances =
        sorted_distances(points, exported(ball.objects, {.tolerance = tolerance}).mesh);
    EXPECT_LE(report.error, tolerance);
    EXPECT_LE(distances[49'950], report.error);
    EXPECT_NEAR(distances.back(), report.error, 0.25 * report.error);
  }
}

TEST_F(Exports, SpareTrianglesGoToLongEdges) {
  // Edges along the ridges would fit even if they were long.
  const scene::HeightMap ridges(256, 256, [](int x, int y) {
    return std::sin(static_cast<float>(x) * glm::radians(11.25F)) +
           0.01F * std::sin(static_cast<float>(y) * glm::radians(45.0F));
  });
  const scene::Scene square = scene_of(examples::plane(1), {{.map = ridges, .scale = 0.002F}});
  const scene::Mesh mesh = exported(square.objects, {.triangles = 40'000}).mesh;
  EXPECT_LE(mesh.triangles.size(), 40'000U);
  float longest = 0;
  for (const glm::uvec3 corners : mesh.triangles) {
    const auto at = [&](int i) { return mesh.vertices[corners[i % 3]].position; };
    for (int i = 0; i < 3; ++i) longest = std::max(longest, glm::distance(at(i), at(i + 1)));
  }
  EXPECT_LT(longest, 0.1);  // An even mesh has 0.015.
}

TEST_F(Exports, AStepAtASeamIsAWall) {
  // Two squares side by side, whose islands are at 0 and at 1.
  scene::Mesh mesh{.has_uvs = true};
  for (unsigned half = 0; half < 2; ++half) {
    const auto left = static_cast<float>(half);
    for (const glm::vec2 at : {glm::vec2(0, 0), {1, 0}, {1, 1}, {0, 1}})
      mesh.vertices.push_back(
          {{left + at.x, at.y, 0}, {}, 0.1F + 0.3F * at + glm::vec2(left / 2, 0)});
    mesh.triangles.insert(mesh.triangles.end(),
                          {4 * half + glm::uvec3(0, 1, 2), 4 * half + glm::uvec3(0, 2, 3)});
  }
  const scene::HeightMap step(64, 64, [](int x, int) { return x < 32 ? 0.0F : 1.0F; });
  const scene::Mesh out =
      exported(scene_of(mesh, {{.map = step, .midlevel = 0}}).objects, {.triangles = 100}).mesh;
  glm::vec3 area(0);
  for (const glm::uvec3& corners : out.triangles) {
    const auto at = [&](int i) { return out.vertices[corners[i]].position; };
    area += glm::abs(glm::cross(at(1) - at(0), at(2) - at(0))) / 2.0F;
    for (int i = 0; i < 3; ++i)
      ASSERT_TRUE(at(i).z == 0 ? at(i).x <= 1 : at(i).z == 1 && at(i).x >= 1);
  }
  EXPECT_EQ(area, glm::vec3(1, 0, 2));
  EXPECT_THAT(report.warnings, testing::ElementsAre(HasSubstr("is open")));
}

TEST_F(Exports, AnyMapOnAClosedBaseGivesAClosedMesh) {
  std::mt19937 random(1);
  for (int round = 0; round < 24; ++round) {
    scene::Mesh mesh = round % 3 == 0   ? hard_cube()
                       : round % 3 == 1 ? examples::cube_sphere(2)
                                        : geometry::with_atlas(knob(7));
    if (round % 2 == 1) mesh.crease_angle = 40;
    const int side = 4 << (random() % 5);
    std::vector<float> values(static_cast<std::size_t>(side) * side);
    std::ranges::generate(values, [&] { return static_cast<float>(random() % 3) / 2; });
    const scene::HeightMap map(side, side, [&](int x, int y) { return values[y * side + x]; });
    const std::size_t triangles = 500U << (random() % 6);
    const std::string extension(
        formats::mesh_formats[round % formats::mesh_formats.size()].extension);
    const scene::Scene scene = scene_of(mesh, {{.map = map, .scale = 0.1F}});
    EXPECT_TRUE(is_closed(exported(scene.objects, {.triangles = triangles}, extension).mesh))
        << round;
    EXPECT_LE(report.triangles, std::max<std::size_t>(triangles, 2000)) << round;
  }
}

TEST_F(Exports, ABaseThatASlicerWouldRefuseIsNamed) {
  scene::Mesh mesh = knob(8);
  for (glm::uvec3& corners : mesh.triangles) std::swap(corners.x, corners.y);
  exported(scene_of(mesh, std::nullopt).objects, {});
  EXPECT_THAT(report.warnings, testing::ElementsAre(HasSubstr("is inside out")));
  std::swap(mesh.triangles[0].x, mesh.triangles[0].y);
  exported(scene_of(mesh, std::nullopt).objects, {});
  EXPECT_THAT(report.warnings, testing::ElementsAre(HasSubstr("look opposite ways")));
}

TEST_F(Exports, A3mfHasItsPartsInMillimetresWithTheirColours) {
  scene::Object plain = knob_with([](glm::vec3, glm::vec3) { return 0.0F; });
  plain.unit = scene::Unit::inch;
  plain.material.color = {1, 0, 0};
  scene::Object painted = plain;
  painted.transform.translate.x = 40;
  painted.material = {
      .color = glm::vec3(1),
      .color_map = std::make_shared<scene::ColorImage>(2, 2, glm::u8vec4(0, 0, 255, 255))};
  const formats::Model model = exported({plain, painted}, {}, "3mf");
  EXPECT_EQ(model.unit, scene::Unit::millimeter);
  const auto [low, high] = scene::bounding_box(model.mesh);
  EXPECT_LT(glm::distance(low, 25.4 * glm::dvec3(-15, -15, 0)), 1e-3);
  EXPECT_LT(glm::distance(high, 25.4 * glm::dvec3(55, 15, 20)), 1e-3);
  ASSERT_EQ(model.materials.size(), 2U);
  EXPECT_EQ(model.materials[0].name, "knob <&>");
  EXPECT_EQ(model.materials[0].color, glm::vec3(1, 0, 0));
  EXPECT_EQ(model.materials[1].color_map->at(0, 0), glm::u8vec4(0, 0, 255, 255));
  EXPECT_EQ(Process({"unzip", "-tq", folder / "out.3mf"}).wait().status, 0);
}

TEST_F(Exports, OnlyFormatsForPrintingTurnAnObjectBack) {
  const scene::Object object = knob_with([](glm::vec3, glm::vec3) { return 0.0F; });
  for (const formats::MeshFormat& format : formats::mesh_formats) {
    const glm::dvec3 high =
        scene::bounding_box(exported({object}, {}, std::string(format.extension)).mesh).second;
    EXPECT_EQ(high, format.is_for_printing ? glm::dvec3(15, 15, 20) : glm::dvec3(15, 20, 15))
        << format.label;
    EXPECT_EQ(report.triangles, object.mesh->triangles.size());
  }
}

TEST_F(Exports, TheCommandTakesATolerance) {
  const auto run = [&](std::vector<std::string> flags) {
    flags.insert(flags.begin(),
                 {burin_program(), "export", "example:demo", "-o", folder / "a.3mf"});
    return Process(flags).wait();
  };
  EXPECT_THAT(run({"--tolerance", "0.02"}).err,
              testing::ContainsRegex("triangles, with an error of at most 0\\.0[12]"));
  EXPECT_EQ(run({"--tolerance", "0.02", "--triangles", "5"}).status, 2);
  EXPECT_EQ(run({"--tolerance", "0"}).status, 2);
}

}  // namespace
}  // namespace burin::test
