// Cages, 3MF files and bakes.
#include <glm/glm.hpp>
#include <nlohmann/json.hpp>

#include "renderer/formats/baked_files.hpp"
#include "renderer/formats/mesh_export.hpp"
#include "renderer/formats/scene_file.hpp"
#include "renderer/geometry/displaced_mesh.hpp"
#include "renderer/geometry/pick.hpp"
#include "renderer/geometry/surface.hpp"
#include "tests/harness.hpp"
#include "tests/support/mesh_distance.hpp"
#include "tests/support/process.hpp"

namespace burin::test {
namespace {

constexpr std::string_view cube_corners =
    "v -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\nv -1 -1 1\nv 1 -1 1\nv 1 1 1\nv -1 1 1\n";
constexpr std::string_view cube_quads =
    "f 1 4 3 2\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";

class BaseMeshes : public testing::Test {
 protected:
  scene::Scene read(const std::string& name, const std::string& bytes,
                    nlohmann::json object) const {
    object["mesh"] = folder.write(name, bytes);
    return formats::read_scene(
        folder.write("scene.json", nlohmann::json({{"objects", {object}}}).dump()));
  }
  scene::Mesh subdivided(const std::string& obj, nlohmann::json object = {}) const {
    object["subdivision"] = "catmull-clark";
    return *read("cage.obj", obj, object).objects[0].mesh;
  }
  static std::string model_of(const std::string& resources, const std::string& build,
                              const char* unit = "inch") {
    return fmt::format(
        R"(<model unit="{}" xmlns:q="p"><resources>{}</resources><build>{}</build></model>)", unit,
        resources, build);
  }

  TemporaryFolder folder;
  std::string triangle_3mf =
      R"(<object id="1"><mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/>)"
      R"(<vertex x="0" y="1" z="0"/></vertices><triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object>)";
};

TEST_F(BaseMeshes, ACubeBecomesItsLimitSurface) {
  const scene::Mesh mesh = subdivided(fmt::format("{}{}", cube_corners, cube_quads));
  EXPECT_TRUE(is_closed(mesh));
  // By the limit rules, a corner goes to 1/2, and a face's middle to 68/81.
  EXPECT_LT(sorted_distances({{0.5, 0.5, 0.5}, {-0.5, 0.5, -0.5}, {0, 68.0 / 81, 0}}, mesh).back(),
            1e-5);
  for (const scene::Vertex& vertex : mesh.vertices)
    ASSERT_GT(glm::dot(vertex.normal, glm::normalize(vertex.position)), 0.99);
  EXPECT_EQ(mesh.cage->sizes, std::vector<std::uint32_t>(6, 4));
}

TEST_F(BaseMeshes, ARingOfQuadsFollowsItsBSplineAndKeepsItsSeam) {
  std::string obj = "v 1 0 0\nv 0 1 0\nv -1 0 0\nv 0 -1 0\nv 1 0 1\nv 0 1 1\nv -1 0 1\nv 0 -1 1\n";
  for (int i = 0; i <= 4; ++i) obj += fmt::format("vt {0} 0\nvt {0} 1\n", i / 4.0);
  for (int i = 0; i < 4; ++i)
    obj += fmt::format("f {}/{} {}/{} {}/{} {}/{}\n", i + 1, 2 * i + 1, (i + 1) % 4 + 1, 2 * i + 3,
                       (i + 1) % 4 + 5, 2 * i + 4, i + 5, 2 * i + 2);
  const scene::Mesh mesh = subdivided(obj);
  std::vector<glm::vec3> spline;
  for (int step = 0; step <= 100; ++step) {
    const float t = static_cast<float>(step) / 100;
    const auto coordinate = [](float s) { return (4 - 6 * s * s + 2 * s * s * s) / 6; };
    for (const float z : {0.0F, 0.3F, 1.0F})
      spline.emplace_back(coordinate(t), coordinate(1 - t), z);
  }
  EXPECT_LT(sorted_distances(spline, mesh).back(), 0.002 * 4 / 3);
  for (const scene::Vertex& vertex : mesh.vertices)
    ASSERT_NEAR(vertex.uv.y, vertex.position.z, 1e-5);
  EXPECT_FALSE(geometry::condition(mesh).seams.empty());
  EXPECT_TRUE(mesh.has_mapped_cage());
}

TEST_F(BaseMeshes, ACageMayHaveAnyPolygonsAndHardEdges) {
  std::string prism;
  for (int i = 0; i < 10; ++i)
    prism +=
        fmt::format("v {} {} {}\n", std::cos(1.2566 * (i % 5)), std::sin(1.2566 * (i % 5)), i / 5);
  prism +=
      "f 5 4 3 2 1\nf 6 7 8 9 10 10\nf 1 2 7\nf 1 7 6\nf 2 3 8 7\nf 3 4 9 8\nf 4 5 10 9\nf 5 1 6 "
      "10\n";
  const scene::Mesh round = subdivided(prism);
  EXPECT_TRUE(is_closed(round));
  EXPECT_GT(scene::bounding_box(round).first.z, 0.01);
  const scene::Mesh capped = subdivided(prism, {{"crease_angle", 80}});
  EXPECT_TRUE(is_closed(capped));
  EXPECT_EQ(scene::bounding_box(capped).first.z, 0);
  EXPECT_THAT(error_of([&] {
                read("cage.obj", prism, {{"subdivision", "loop"}});
              }),
              HasSubstr("catmull-clark"));
}

TEST_F(BaseMeshes, ZUpStandsTheMeshUpBeforeItsTransform) {
  const scene::Scene scene =
      read("knob.obj", to_obj(knob(8)), {{"up", "z"}, {"transform", {{"translate", {0, 1, 0}}}}});
  const geometry::PreparedScene prepared(scene, geometry::Method::exact);
  EXPECT_NEAR(geometry::pick(prepared, {1, 30, 2}, {0, -1, 0}).value().distance, 9, 1e-4);
  EXPECT_EQ(scene.objects[0].matrix() * glm::dvec4(0, 1, 0, 0), glm::dvec4(0, 0, -1, 0));
}

TEST_F(BaseMeshes, A3mfMayHaveAThumbnailAndPartsOfItsOwn) {
  const std::string assembly =
      R"(<object id="2"><components><component q:path="/3D/Objects/A.model" objectid="1" transform="2 0 0 0 2 0 0 0 2 0 0 0"/></components></object>)";
  const std::string package =
      zip_of({{"Metadata/thumbnail.png", "a picture"},
              {"3D/3dmodel.model",
               model_of(assembly, R"(<item objectid="2" transform="1 0 0 0 1 0 0 0 1 0 0 5"/>)")},
              {"3D/Objects/A.model", model_of(triangle_3mf, "")}});
  const scene::Object object = read("a.3mf", package, {}).objects[0];
  EXPECT_EQ(object.unit, scene::Unit::inch);
  EXPECT_EQ(scene::bounding_box(*object.mesh).second, glm::dvec3(2, 2, 5));
  for (std::size_t size = 1; size < package.size() / 2; size += 7)
    EXPECT_THAT(error_of([&] { read("a.3mf", package.substr(0, size), {}); }), HasSubstr("3MF"))
        << size;
}

TEST_F(BaseMeshes, ABroken3mfIsRefusedWithItsCause) {
  const auto error_for = [&](const std::string& model) {
    return error_of([&] { read("a.3mf", zip_of({{"3D/3dmodel.model", model}}), {}); });
  };
  const std::string item = R"(<item objectid="1"/>)";
  EXPECT_THAT(
      error_for(model_of(
          R"(<object id="1"><components><component objectid="1"/></components></object>)", item)),
      HasSubstr("nest deeper"));
  EXPECT_THAT(error_for(model_of("", item)), HasSubstr("an object 1 that it does not have"));
  EXPECT_THAT(error_for(model_of(triangle_3mf, item, "cubit")),
              HasSubstr("unknown unit \"cubit\""));
  EXPECT_THAT(error_for("<model><"), HasSubstr("is damaged"));
}

class Bakes : public BaseMeshes {
 protected:
  /// A rough ball that is red on the right and blue on the left, as a scanner writes it.
  Bakes() {
    scene::Displacement relief = level(256, 0.1F);
    relief.map = {256, 256, [](int x, int y) {
                    const glm::vec3 at =
                        9.0F * examples::cube_sphere_direction((glm::vec2(x, y) + 0.5F) / 256.0F);
                    return 0.5F + 0.5F * std::sin(at.x) * std::sin(at.y) * std::sin(at.z);
                  }};
    dense = geometry::displaced_mesh(scene_of(examples::cube_sphere(12), relief).objects[0], 5);
  }
  std::string write_dense(bool is_inside_out = false) const {
    std::string obj;
    for (const scene::Vertex& vertex : dense.vertices) {
      const glm::vec3 at = vertex.position;
      obj += fmt::format("v {} {} {} {}\n", at.x + 3, at.y, at.z, at.x > 0 ? "1 0 0" : "0 0 1");
    }
    for (const glm::uvec3& corners : dense.triangles)
      obj += fmt::format("f {} {} {}\n", corners.x + 1, corners[is_inside_out ? 2 : 1] + 1,
                         corners[is_inside_out ? 1 : 2] + 1);
    return folder.write("scan.obj", obj);
  }
  Outcome bake(const std::string& file, std::vector<std::string> flags) const {
    flags.insert(flags.begin(),
                 {burin_program(), "bake", file, "-o", folder / "out.json", "--resolution", "512"});
    return Process(flags).wait();
  }
  /// The 99th percentile of the baked surface's distance from the dense mesh.
  float error_of_bake() const {
    scene::Object object = formats::read_scene(folder / "out.json").objects.at(0);
    object.transform.translate.x = -3;
    return sorted_distances(surface_points(object, 10'000), dense)[9900];
  }
  std::string write_ball(float x) const {
    scene::Mesh ball = examples::cube_sphere(4);
    for (scene::Vertex& vertex : ball.vertices) vertex.position.x += x;
    return folder.write("ball.obj", to_obj(ball));
  }

  scene::Mesh dense;
};

TEST_F(Bakes, ADenseMeshBecomesALightBaseWithItsShapeAndColour) {
  const Outcome outcome = bake(write_dense(), {"--triangles", "600"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(
      outcome.err,
      testing::ContainsRegex("(99\\.[0-9]+|100\\.00)% of its surface is within 0.1% of its size"));
  EXPECT_LT(error_of_bake(), 0.001);
  const scene::Scene scene = formats::read_scene(folder / "out.json");
  EXPECT_THAT(scene.warnings, testing::IsEmpty());
  const geometry::Surface surface(scene.objects[0]);
  EXPECT_NEAR(static_cast<double>(surface.base().faces.size()), 570, 30);
  for (const geometry::Face& face : surface.base().faces) {
    const double x = surface.point(face, glm::vec3(1.0F / 3), 0).x - 3;
    if (std::abs(x) < 0.1) continue;
    ASSERT_LT(
        glm::distance(surface.color(face, glm::vec3(1.0F / 3)), glm::vec4(x > 0, 0, x < 0, 1)),
        0.01);
  }
}

TEST_F(Bakes, ABaseThatIsBroughtKeepsItsUvsWhicheverWayTheScanFaces) {
  for (const bool is_inside_out : {false, true}) {
    const Outcome outcome = bake(write_dense(is_inside_out), {"--base", write_ball(3)});
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(outcome.err.find("face opposite ways") != std::string::npos, is_inside_out);
    EXPECT_LT(error_of_bake(), 0.001);
    EXPECT_EQ(formats::read_scene(folder / "out.json").objects[0].mesh->vertices[0].uv,
              examples::cube_sphere(4).vertices[examples::cube_sphere(4).triangles[0].x].uv);
  }
}

TEST_F(Bakes, WhatTheBaseCannotHoldIsCountedAndMarked) {
  // A second sheet over a quarter of a square hides nothing from above, but no height holds both.
  scene::Mesh sheets = examples::plane(1);
  for (scene::Vertex vertex : examples::plane(0.5F).vertices) {
    vertex.position += glm::vec3(0.5, 0.1, 0.5);
    sheets.vertices.push_back(vertex);
  }
  for (const glm::uvec3& corners : examples::plane(0.5F).triangles)
    sheets.triangles.push_back(corners + 4U);
  const baking::Baked baked =
      baking::bake({{.mesh = std::make_shared<scene::Mesh>(sheets)}},
                   {.base = std::make_shared<scene::Mesh>(examples::plane(1)), .resolution = 64});
  EXPECT_NEAR(baked.error.held_share, 0.8, 0.002);
  EXPECT_NEAR(baked.error.percentile_99, 0.05, 1e-4);
  EXPECT_EQ(baked.error.misses.at(48, 16), 1);
  EXPECT_EQ(baked.error.misses.at(16, 48), 0);
}

TEST_F(Bakes, BadInputIsNamed) {
  const std::string scan = write_dense();
  EXPECT_THAT(bake(scan, {"--base", write_ball(30)}).err,
              HasSubstr("the base lies far from the dense mesh"));
  EXPECT_THAT(bake(folder.write("line.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n"), {}).err,
              HasSubstr("has an area"));
  EXPECT_THAT(bake(folder.write("out_base.obj", to_obj(knob(8))), {}).err,
              HasSubstr("write to another"));
  EXPECT_EQ(bake(scan, {"--base", scan, "--triangles", "500"}).status, 2);
}

}  // namespace
}  // namespace burin::test
