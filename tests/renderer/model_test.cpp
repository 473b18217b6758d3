// Models as artists bring them, and as they take them away.
#include <assimp/scene.h>

#include <assimp/Exporter.hpp>
#include <assimp/Importer.hpp>
#include <glm/glm.hpp>
#include <nlohmann/json.hpp>

#include "renderer/formats/codecs.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/maps.hpp"
#include "renderer/formats/mesh_export.hpp"
#include "renderer/formats/mesh_file.hpp"
#include "renderer/formats/scene_file.hpp"
#include "renderer/geometry/atlas.hpp"
#include "renderer/geometry/bake.hpp"
#include "renderer/geometry/uv_overlap.hpp"
#include "server/sculpt/remap.hpp"
#include "tests/server/sculpting.hpp"
#include "tests/support/mesh_distance.hpp"
#include "tests/support/process.hpp"

namespace burin::test {
namespace {

using glm::vec2;
using glm::vec3;
using nlohmann::json;
using testing::Contains;
using tracer::Pass;

/// Red on top and blue below.
std::string two_colours() {
  formats::Raster raster(1, 8, 3, formats::SampleType::u8);
  for (int y = 0; y < 8; ++y) raster.set(0, y, y < 4 ? 0 : 2, 1);
  return formats::encode_png(raster);
}

class Models : public testing::Test {
 protected:
  scene::Scene read(const std::string& name, const std::string& bytes) const {
    return formats::read_scene(folder.write(name, bytes));
  }
  /// One object, seen from above as the flat square is.
  scene::Scene from_above(const json& object) const {
    scene::Scene scene =
        read("scene.json",
             json({{"objects", {object}}, {"environment", {{"color", {1, 1, 1}}}}}).dump());
    scene.camera = square_from_above(1).camera;
    return scene;
  }
  static scene::Scene sample(const std::string& name) {
    return formats::read_scene(sample_folder() / name);
  }

  TemporaryFolder folder;
  std::string square = folder.write("square.obj", to_obj(examples::plane(1, 2)));
  std::string colours = folder.write("two colours.png", two_colours());
};

TEST_F(Models, OneModelLooksTheSameInEveryFormat) {
  const std::string source = folder.write("ring.obj", to_obj(examples::torus(9, 5, 0.4F)));
  const scene::Scene expected = formats::read_scene(source);
  Assimp::Importer importer;
  const aiScene* model = importer.ReadFile(source, 0);
  for (const auto& [format, name] : std::map<std::string, std::string>{
           {"glb2", "a.glb"}, {"gltf2", "a.gltf"}, {"fbxa", "a.fbx"}, {"ply", "a.ply"}}) {
    ASSERT_EQ(Assimp::Exporter().Export(model, format, folder / name), AI_SUCCESS);
    EXPECT_LT(largest_difference(render(formats::read_scene(folder / name), Pass::uv, 32),
                                 render(expected, Pass::uv, 32)),
              1e-3)
        << name;
  }
}

TEST_F(Models, AGltfBringsItsNodesMaterialsAndMapsTheRightWayUp) {
  // Two triangles on the same vertices. In glTF, v = 0 is the top of an image.
  const std::array<float, 15> numbers{0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0.9F, 1, 0.9F, 0, 0.1F};
  folder.write("a b.bin", {reinterpret_cast<const char*>(numbers.data()), sizeof numbers});
  const scene::Scene scene =
      read("a.gltf", R"({"asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": [0]}],
    "nodes": [{"translation": [1e6, 0, 0], "children": [1, 2]}, {"mesh": 0, "scale": [2, 2, 2]}, {"mesh": 1, "translation": [-1.0625, 0, 0]}],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": 0}]},
               {"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": 1}]}],
    "materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicFactor": 0}},
                  {"name": "green", "pbrMetallicRoughness": {"baseColorFactor": [0, 1, 0, 1], "metallicFactor": 0.25, "roughnessFactor": 0.75}}],
    "textures": [{"source": 0}], "images": [{"uri": "two%20colours.png"}],
    "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"},
                  {"bufferView": 0, "byteOffset": 36, "componentType": 5126, "count": 3, "type": "VEC2"}],
    "bufferViews": [{"buffer": 0, "byteLength": 60}], "buffers": [{"uri": "a%20b.bin", "byteLength": 60}]})");
  ASSERT_EQ(scene.objects[0].slot_count(), 2);
  EXPECT_EQ(scene.objects[0].material_at(1).roughness, 0.75F);
  EXPECT_EQ(scene.objects[0].material_at(1).metallic, 0.25F);
  const scene::FloatImage picture = render(scene, Pass::beauty, 96, 4);
  const auto strongest_at = [&](double x, double y) {
    const glm::ivec2 pixel = scene::Projection(scene.camera, 96, 96).pixel({1e6 + x, y, 0});
    const vec3 color = picture.at(pixel.x, pixel.y);
    return color.r > color.g && color.r > color.b ? 'r' : color.g > color.b ? 'g' : 'b';
  };
  EXPECT_EQ(std::string({strongest_at(0.2, 1.5), strongest_at(0.5, 0.3), strongest_at(-0.8, 0.3)}),
            "rbg");
}

TEST_F(Models, AnObjBringsItsMaterialUnlessTheSceneGivesOne) {
  folder.write(
      "a b.mtl",
      "\xEF\xBB\xBFnewmtl skin\r\nKd 0.1 0.1 0.1\r\nNs 250\r\nmap_Kd C:\\maps\\Two Colours.PNG");
  folder.write("a.obj", "mtllib a b.mtl\nusemtl skin\n" + to_obj(examples::plane(1)));
  const scene::Object own = from_above({{"mesh", "a.obj"}}).objects[0];
  EXPECT_EQ(own.material.roughness, 0.5F);
  EXPECT_EQ(geometry::painted_color(own, 0, {0.5F, 0.75F}, {}), glm::vec4(1, 0, 0, 1));
  const scene::Object flipped = from_above({{"mesh", "a.obj"}, {"flip_v", true}}).objects[0];
  EXPECT_EQ(geometry::painted_color(flipped, 0, {0.5F, 0.25F}, {}), glm::vec4(1, 0, 0, 1));
  EXPECT_FALSE(
      from_above({{"mesh", "a.obj"}, {"material", json::object()}}).objects[0].material.color_map);
}

TEST_F(Models, AConcavePolygonKeepsItsNotch) {
  folder.write("a.obj", "v -1 0 1\nv 0 0 -0.5\nv 1 0 1\nv 1 0 -1\nv -1 0 -1\nf 1 2 3 4 5\n");
  const scene::FloatImage depth = render(from_above({{"mesh", "a.obj"}}), Pass::depth, 20);
  EXPECT_EQ(depth.at(10, 15).r, 0);
  EXPECT_GT(depth.at(1, 12).r, 0);
}

TEST_F(Models, WhatCannotBeShownIsCounted) {
  const scene::Scene scene =
      read("a.obj", to_obj(examples::plane(1)) +
                        "v 9 9 9\nv 0 1 0\nf 1/1 1/1 2/2\nf 1/1 4/1 6/1\nl 1 2\np 3\n");
  const geometry::PreparedScene prepared(scene, geometry::Method::exact);
  EXPECT_THAT(prepared.scene().warnings, Contains(HasSubstr("dropped 2 points, lines")));
  EXPECT_THAT(prepared.scene().warnings, Contains(HasSubstr("dropped 1 triangles without area")));
  EXPECT_LT(prepared.subject().radius, 2);
}

TEST_F(Models, TheSameModelAtAnyScaleAndPlaceGivesTheSamePictureAndFeel) {
  const auto sculpted = [&](double scale, double offset) {
    std::string text;
    const scene::Mesh ball = examples::cube_sphere(3);
    for (const scene::Vertex& vertex : ball.vertices) {
      const glm::dvec3 at = glm::dvec3(vertex.position) * scale + offset;
      text += fmt::format("v {} {} {}\nvt {} {}\n", at.x, at.y, at.z, vertex.uv.x, vertex.uv.y);
    }
    const std::string whole = to_obj(ball);
    sculpt::Project project(
        sculpt::make_document(read("a.obj", text + whole.substr(whole.find("f ")))));
    draw(project, {.radius = 30}, {{100, 100}});
    return render(project.prepared().scene(), Pass::normal, 32);
  };
  const scene::FloatImage usual = sculpted(1, 0);
  for (const auto& [scale, offset] : {std::pair(1e-3, 0.0), {1e6, 0.0}, {1.0, 5e6}})
    EXPECT_LT(largest_difference(sculpted(scale, offset), usual), 0.01) << scale << " " << offset;
}

TEST_F(Models, TwoObjectsThatShareAMapAreSculptedApartAndAMirroredOneOutward) {
  const json entry{
      {"mesh", "square.obj"},
      {"displacement",
       {{"map",
         folder.write("h.exr", formats::encode_exr({32, 32, 1, formats::SampleType::f32}))}}}};
  json mirrored = entry;
  mirrored["transform"] = {{"scale", {-1, 3, 1}}, {"translate", {0, 1, 0}}};
  scene::Scene scene = read("two.json", json({{"objects", {entry, mirrored}}}).dump());
  scene.camera = square_from_above(1).camera;
  sculpt::Project project(sculpt::make_document(scene));
  draw(project, {}, {{100, 100}});
  EXPECT_GT(geometry::pick(project.prepared(), {0, 5, 0}, {0, -1, 0}).value().position.y, 1.01);
  EXPECT_EQ(height_at(project, {0.5F, 0.5F}), 0);
}

TEST_F(Models, AnAtlasHasNoOverlapAndEvenTexels) {
  scene::Mesh stair = examples::plane(1, 40);
  for (scene::Vertex& vertex : stair.vertices) {
    const float turn = 20 * vertex.uv.x;
    vertex.position =
        vec3((1 + vertex.uv.y) * std::cos(turn), turn / 20, (1 + vertex.uv.y) * std::sin(turn));
  }
  for (const scene::Mesh& mesh :
       {examples::cube_sphere(12), examples::torus(40, 16, 0.4F), hard_cube(), stair}) {
    const scene::Mesh unwrapped = geometry::with_atlas(mesh);
    std::vector<geometry::Footprint> texels;
    std::vector<float> densities;
    float used = 0;
    for (const glm::uvec3& corners : unwrapped.triangles) {
      const auto at = [&](int i) { return unwrapped.vertices[corners[i]].position; };
      const auto uv = [&](int i) { return unwrapped.map_uv(corners[i]); };
      texels.push_back({1024.0F * uv(0), 1024.0F * uv(1), 1024.0F * uv(2)});
      const float area = glm::determinant(glm::mat2(uv(1) - uv(0), uv(2) - uv(0)));
      densities.push_back(area / glm::length(glm::cross(at(1) - at(0), at(2) - at(0))));
      used += area / 2;
    }
    EXPECT_EQ(geometry::overlapping_share(texels, glm::ivec2(1024)), 0);
    EXPECT_GT(std::ranges::min(densities), 0.39F * std::ranges::max(densities));
    EXPECT_GT(used, 0.25F);
  }
}

TEST_F(Models, WithoutUvsOnAllOrSomePartsItCanBeSculptedAndExported) {
  const std::string bare = "v -1 0 1\nv 1 0 1\nv 1 0 -1\nv -1 0 -1\n";
  const std::string stl = formats::export_base(from_above({{"mesh", "square.obj"}}).objects[0],
                                               formats::mesh_format("stl").value());
  for (const auto& [name, bytes] : std::map<std::string, std::string>{
           {"a.stl", stl},
           {"part.obj", bare + "vt 0 0\nvt 1 0\nvt 1 1\nf 1/1 2/2 3/3\nf 1 3 4\n"}}) {
    scene::Scene scene = read(name, bytes);
    EXPECT_THAT(scene.warnings, testing::ElementsAre(HasSubstr("has no UVs"))) << name;
    scene.camera = square_from_above(1).camera;
    sculpt::Project project(sculpt::make_document(scene));
    draw(project, {.radius = 20}, {{50, 50}});
    const auto top = [](const geometry::PreparedScene& prepared) {
      return geometry::pick(prepared, {-0.5, 1, -0.5}, {0, -1, 0}).value().position.y;
    };
    ASSERT_GT(top(project.prepared()), 0.005) << name;

    const scene::Object& object = project.prepared().scene().objects[0];
    const auto heights =
        formats::export_heights(object.displacement.value(), formats::SampleType::u16, false);
    const scene::Scene again = from_above(
        {{"mesh", folder.write("out.glb",
                               formats::export_base(object, formats::mesh_format("glb").value()))},
         {"displacement",
          {{"map", folder.write("out.png", formats::encode_png(heights.raster))},
           {"scale", heights.scale}}}});
    EXPECT_NEAR(top({again, geometry::Method::exact}), top(project.prepared()), 1e-4) << name;
  }
}

TEST_F(Models, MirroredUvsKeepTheirNormalsAndAFreshAtlasPartsThem) {
  scene::Mesh mesh = examples::plane(1, 2);
  for (scene::Vertex& vertex : mesh.vertices) vertex.uv.x = 0.25F + std::abs(vertex.uv.x - 0.5F);
  const scene::Scene scene = from_above({{"mesh", folder.write("a.obj", to_obj(mesh))},
                                         {"displacement", {{"resolution", 128}}},
                                         {"material", {{"color_map", colours}}}});
  EXPECT_THAT(scene.warnings, Contains(HasSubstr("making new UVs")));
  sculpt::Project project(sculpt::make_document(scene));
  draw(project, {.radius = 30, .strength = 1}, {{150, 100}});
  const scene::FloatImage normals = render(project.prepared().scene(), Pass::normal, 40);
  EXPECT_GT(normals.at(32, 20).x, 0.05);
  EXPECT_NEAR(normals.at(7, 20).x, -normals.at(32, 20).x, 0.01);

  const scene::FloatImage before = render(project.prepared().scene(), Pass::beauty, 40, 4);
  sculpt::Document next = project.document();
  sculpt::resample(next, next.objects[0], 256, true);
  project.edit(next);
  EXPECT_THAT(project.document().warnings, testing::IsEmpty());
  EXPECT_LT(largest_difference(render(project.prepared().scene(), Pass::normal, 40), normals),
            0.01);
  EXPECT_LT(glm::distance(mean_of(render(project.prepared().scene(), Pass::beauty, 40, 4)),
                          mean_of(before)),
            1e-3);
  draw(project, {.radius = 20}, {{150, 30}});
  EXPECT_NEAR(geometry::pick(project.prepared(), {-0.5, 1, -0.7}, {0, -1, 0}).value().distance, 1,
              1e-4);
}

TEST_F(Models, AStrokeCrossesTheBorderOfUdimTiles) {
  scene::Mesh mesh = examples::plane(1);
  for (scene::Vertex& vertex : mesh.vertices) vertex.uv.x *= 2;
  for (const char* tile : {"1001", "1002"})
    folder.write(fmt::format("height.{}.exr", tile),
                 formats::encode_exr({50, 100, 1, formats::SampleType::f32}));
  sculpt::Project project(
      sculpt::make_document(from_above({{"mesh", folder.write("a.obj", to_obj(mesh))},
                                        {"displacement", {{"map", "height.<UDIM>.exr"}}}})));
  draw(project, {.radius = 30}, {{100, 100}});
  const auto tile = [&](int number) {
    return formats::export_heights(project.prepared().displacement(0), formats::SampleType::f32,
                                   false, number)
        .raster;
  };
  EXPECT_GT(tile(1001).get(49, 50, 0), 0.05);
  EXPECT_NEAR(tile(1002).get(0, 50, 0), tile(1001).get(49, 50, 0), 1e-5);
  EXPECT_EQ(tile(1001).get(0, 50, 0), 0);
}

TEST_F(Models, SculptingOneCornerLeavesEveryOtherBitAndPadsTheIsland) {
  scene::Mesh mesh = examples::plane(1);
  for (scene::Vertex& vertex : mesh.vertices) vertex.uv = 0.25F + 0.5F * vertex.uv;
  formats::Raster source(128, 128, 1, formats::SampleType::f32);
  for (int i = 0; i < 128 * 128; ++i)
    source.set(i % 128, i / 128, 0, i % 7 == 0 ? -0.0F : 1e-3F * std::sin(static_cast<float>(i)));
  sculpt::Project project(sculpt::make_document(from_above(
      {{"mesh", folder.write("a.obj", to_obj(mesh))},
       {"displacement", {{"map", folder.write("h.exr", formats::encode_exr(source))}}}})));
  edit(project, R"({"type": "layer_add", "object": "a"})");
  draw(project, {.radius = 20}, {{2, 2}});
  const formats::Raster out =
      formats::export_heights(project.prepared().displacement(0), formats::SampleType::f32, false)
          .raster;
  for (int i = 0; i < 128 * 128; ++i) {
    if (glm::distance(vec2(i % 128, i / 128), vec2(32)) < 9) continue;
    ASSERT_EQ(std::bit_cast<int>(out.get(i % 128, i / 128, 0)),
              std::bit_cast<int>(source.get(i % 128, i / 128, 0)))
        << i;
  }
  EXPECT_GT(out.get(30, 32, 0), 0.01);
}

TEST_F(Models, TheExportedMeshIsClosedAndIsTheTracedSurface) {
  const scene::Scene scene = scene_of(examples::cube_sphere(3), bumps(96, 0.1F),
                                      {.translate = {1, 2, 3}, .scale = {-1, 1.5, 1}});
  const scene::FloatImage traced = render(scene, Pass::depth, 48);
  for (const std::string extension : {"obj", "ply", "stl", "glb"}) {
    Warnings warnings;
    scene::Scene again = scene_of(
        formats::read_mesh(
            folder.write("out." + extension,
                         formats::export_displaced(scene.objects, 60'000,
                                                   formats::mesh_format(extension).value())),
            warnings),
        std::nullopt);
    const scene::Mesh& mesh = *again.objects[0].mesh;
    EXPECT_NEAR(static_cast<double>(mesh.triangles.size()), 60'000, 3000) << extension;
    EXPECT_TRUE(is_closed(mesh)) << extension;
    EXPECT_EQ(mesh.has_uvs, extension != "stl");
    double volume = 0;
    for (const glm::uvec3& corners : mesh.triangles)
      volume += glm::determinant(glm::dmat3(mesh.vertices[corners.x].position,
                                            mesh.vertices[corners.y].position,
                                            mesh.vertices[corners.z].position)) /
                6;
    EXPECT_NEAR(volume, 5.8, 0.4) << extension;
    again.camera = scene.camera;
    const scene::FloatImage depth = render(again, Pass::depth, 48);
    int off = 0;
    for (std::size_t i = 0; i < depth.pixels.size(); ++i)
      off += std::abs(depth.pixels[i].r - traced.pixels[i].r) > 0.003F ? 1 : 0;
    EXPECT_LT(off, 48 * 48 / 25) << extension;  // The rows of triangles beside the steps at seams.
  }
}

TEST_F(Models, TheNormalMapHasXAlongUAndYAlongV) {
  for (const float mirror : {1.0F, -1.0F}) {
    scene::Mesh mesh = examples::plane(1);
    for (scene::Vertex& vertex : mesh.vertices) vertex.position.x *= mirror;
    for (glm::uvec3& corners : mesh.triangles)
      corners = mirror < 0 ? glm::uvec3(corners.x, corners.z, corners.y) : corners;
    const scene::HeightMap ramp(16, 16,
                                [](int x, int y) { return static_cast<float>(x + 2 * y) / 32; });
    const vec3 normal =
        geometry::bake_normals(scene_of(mesh, scene::Displacement{.map = ramp}).objects[0])
            .at(8, 8);
    EXPECT_LT(glm::distance(normal, glm::normalize(vec3(-0.25F, -0.5F, 1))), 1e-3) << mirror;
  }
  for (const vec3 normal :
       geometry::bake_normals(scene_of(examples::cube_sphere(4), level(96, 1, 0.6F)).objects[0])
           .pixels)
    ASSERT_GT(normal.z, 0.9999F);
}

TEST_F(Models, TheSampleModelsGetTheirWarnings) {
  SKIP_WITHOUT_SAMPLES();
  EXPECT_THAT(sample("data/meshes/Flower.glb").warnings, Contains(HasSubstr("has no UVs")));
  const scene::Scene tree = sample("data/meshes/coconut_tree.glb");
  EXPECT_THAT(tree.warnings, Contains(HasSubstr("overlapping UVs")));
  EXPECT_TRUE(tree.objects[0].material.color_map);
  EXPECT_THAT(sample("data/meshes/LeePerrySmith.glb").warnings, testing::IsEmpty());
  const std::string moss = sample_folder() / "data/maps/Moss001_1K_Displacement.png";
  Warnings warnings;
  EXPECT_EQ(formats::read_height_map(moss, {}, {}, warnings).map.at(0, 1023),
            formats::read_image(moss).get(0, 0, 0));
}

TEST_F(Models, EachOfAssimpsTestModelsIsSeenOrRefusedWithACause) {
  const std::filesystem::path models = "/usr/share/assimp/models";
  SKIP_UNLESS(exists(models), "install assimp-testmodels");
  int seen = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(models)) {
    const std::string path = entry.path();
    // That folder's files are made to exhaust memory, which only an upload's child process may
    // meet.
    if (!entry.is_regular_file() || path.find("/invalid/") != std::string::npos ||
        !formats::is_mesh_extension(formats::extension_of(path)))
      continue;
    SCOPED_TRACE(path);
    try {
      const scene::Scene scene =
          formats::scene_around({{"mesh", path}, {"displacement", {{"resolution", 64}}}},
                                {"", formats::Folder::anywhere});
      const geometry::PreparedScene prepared(scene, geometry::Method::exact);
      const layout::Prism& first = prepared.prisms().front();
      const glm::dvec3 aim =
          prepared.to_world((first.corners[0] + first.corners[1] + first.corners[2]) / 3.0F);
      seen += geometry::pick(prepared, scene.camera.position,
                             glm::normalize(aim - scene.camera.position))
                  ? 1
                  : 0;
    } catch (const Error& error) {
      EXPECT_THAT(error.what(), HasSubstr(entry.path().stem().string()));
    }
  }
  EXPECT_GT(seen, 200);
}

TEST_F(Models, TheExportCommandWritesTheDisplacedObjects) {
  const std::string scene = folder.write(
      "a.json",
      R"({"objects": [{"mesh": "square.obj"}, {"mesh": "square.obj", "displacement": {"resolution": 4}}]})");
  const auto run = [&](const std::string& output) {
    return Process({burin_program(), "export", scene, "-o", output, "--triangles", "72"}).wait();
  };
  ASSERT_EQ(run(folder / "out.STL").status, 0);
  EXPECT_EQ(std::filesystem::file_size(folder / "out.STL"), 84U + 50 * 8);  // It has no relief.
  EXPECT_EQ(run(folder / "out.fbx").status, 2);
  EXPECT_THAT(run(square).err, HasSubstr("the scene reads this file"));
}

}  // namespace
}  // namespace burin::test
