// The many ways in which mesh files say the same thing. Each holds one square, seen from above.
#include <csignal>
#include <glm/glm.hpp>
#include <nlohmann/json.hpp>

#include "base/crash_guard.hpp"
#include "renderer/formats/codecs.hpp"
#include "renderer/formats/mesh_file.hpp"
#include "renderer/formats/scene_file.hpp"
#include "tests/harness.hpp"

namespace burin::test {
namespace {

using nlohmann::json;
using testing::ElementsAre;
using testing::IsEmpty;

const std::string square_corners = "v -1 0 1\nv 1 0 1\nv 1 0 -1\nv -1 0 -1\n";

/// Red and green above, blue and white below.
std::string quadrants_png(float alpha = 1) {
  formats::Raster raster(16, 16, 4, formats::SampleType::u8);
  for (int i = 0; i < 256; ++i) {
    const int quadrant = i % 16 / 8 + 2 * (i / 128);
    for (int channel = 0; channel < 3; ++channel)
      raster.set(i % 16, i / 16, channel, quadrant == channel || quadrant == 3 ? 1 : 0);
    raster.set(i % 16, i / 16, 3, alpha);
  }
  return formats::encode_png(raster);
}

class ModelForms : public testing::Test {
 protected:
  scene::Scene read(const std::string& name, const std::string& bytes) const {
    scene::Scene scene = formats::read_scene(folder.write(name, bytes));
    scene.camera = square_from_above(1).camera;
    return scene;
  }

  /// A letter for the colour in the middle of each quadrant.
  static std::string colors_of(const scene::Scene& scene) {
    const scene::FloatImage image = render(scene, tracer::Pass::albedo, 16);
    std::string letters;
    for (int i = 0; i < 4; ++i) {
      const glm::vec4 color = image.at(4 + 7 * (i % 2), 4 + 7 * (i / 2));
      letters +=
          "-rgybmcw"[int{color.r > 0.4F} + 2 * int{color.g > 0.4F} + 4 * int{color.b > 0.4F}];
    }
    return letters;
  }

  static glm::vec3 extent_of(const scene::Scene& scene) {
    glm::vec3 low(1e9);
    glm::vec3 high(-1e9);
    for (const scene::Vertex& vertex : scene.objects[0].mesh->vertices) {
      low = glm::min(low, vertex.position);
      high = glm::max(high, vertex.position);
    }
    return high - low;
  }

  TemporaryFolder folder;
  std::string image = folder.write("map.png", quadrants_png());
};

class GltfForms : public ModelForms {
 protected:
  GltfForms() {
    attributes()["POSITION"] = add<float>("VEC3", {-1, 0, 1, 1, 0, 1, 1, 0, -1, -1, 0, -1});
    attributes()["TEXCOORD_0"] = add<float>("VEC2", {0, 1, 1, 1, 1, 0, 0, 0});
    primitive()["indices"] = add<std::uint16_t>("SCALAR", {0, 1, 2, 0, 2, 3});
  }

  template <typename Number>
  std::size_t add(const std::string& type, const std::vector<Number>& values,
                  bool is_normalized = false) {
    const std::size_t columns = type == "SCALAR" ? 1 : type == "MAT4" ? 16 : type.back() - '0';
    const std::size_t length = values.size() * sizeof(Number);
    gltf["accessors"].push_back({{"bufferView", gltf["bufferViews"].size()},
                                 {"componentType", sizeof(Number) == 4        ? 5126
                                                   : std::is_signed_v<Number> ? 5122
                                                                              : 5123},
                                 {"normalized", is_normalized},
                                 {"count", values.size() / columns},
                                 {"type", type}});
    gltf["bufferViews"].push_back(
        {{"buffer", 0}, {"byteOffset", buffer.size()}, {"byteLength", length}});
    buffer.append(reinterpret_cast<const char*>(values.data()), length);
    return gltf["accessors"].size() - 1;
  }
  json& primitive() { return gltf["meshes"][0]["primitives"][0]; }
  json& attributes() { return primitive()["attributes"]; }
  json& material() { return gltf["materials"][0]; }
  json& texture() { return material()["pbrMetallicRoughness"]["baseColorTexture"]; }

  scene::Scene load() {
    folder.write("a.bin", buffer);
    gltf["buffers"] = {{{"uri", "a.bin"}, {"byteLength", buffer.size()}}};
    return read("a.gltf", gltf.dump());
  }

  std::string buffer;
  json gltf = json::parse(R"({
    "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
    "meshes": [{"primitives": [{"material": 0}]}], "accessors": [], "bufferViews": [],
    "materials": [{"pbrMetallicRoughness": {"metallicFactor": 0, "baseColorTexture": {"index": 0}}}],
    "textures": [{"source": 0}], "images": [{"uri": "map.png"}]})");
};

TEST_F(GltfForms, IntegerAttributesAreScaled) {
  attributes()["POSITION"] = add<std::int16_t>("VEC3", {-8, 0, 8, 8, 0, 8, 8, 0, -8, -8, 0, -8});
  attributes()["TEXCOORD_0"] =
      add<std::uint16_t>("VEC2", {0, 65535, 65535, 65535, 65535, 0, 0, 0}, true);
  gltf["nodes"][0]["scale"] = {0.125, 0.125, 0.125};
  gltf["extensionsRequired"] = {"KHR_mesh_quantization"};
  const scene::Scene scene = load();
  EXPECT_EQ(extent_of(scene), glm::vec3(2, 0, 2));
  EXPECT_EQ(colors_of(scene), "rgbw");
  EXPECT_THAT(scene.warnings, IsEmpty());
}

TEST_F(GltfForms, AMapLiesAsItsTransformSetAndSamplerSay) {
  texture()["extensions"]["KHR_texture_transform"] = {{"offset", {0.5, 0}}};
  EXPECT_EQ(colors_of(load()), "grwb");
  texture()["extensions"]["KHR_texture_transform"] = {{"rotation", std::acos(0.0)}};
  EXPECT_EQ(colors_of(load()), "brwg");
  texture()["extensions"]["KHR_texture_transform"] = {{"offset", {0.5, 0}}};
  gltf["samplers"] = {{{"wrapS", 33071}}};
  gltf["textures"][0]["sampler"] = 0;
  EXPECT_EQ(colors_of(load()), "ggww");
  attributes()["TEXCOORD_1"] = add<float>("VEC2", {0, 0, 1, 0, 1, 1, 0, 1});
  texture() = {{"index", 0}, {"texCoord", 1}};
  EXPECT_EQ(colors_of(load()), "bwrg");
}

TEST_F(GltfForms, VertexColoursTintTheMap) {
  attributes()["COLOR_0"] = add<float>("VEC3", {1, 0, 1, 1, 0, 1, 1, 0, 1, 1, 0, 1});
  EXPECT_EQ(colors_of(load()), "r-bm");
}

TEST_F(GltfForms, MorphsSkinsAndInstancesMoveIt) {
  primitive()["targets"] = {
      {{"POSITION", add<float>("VEC3", {0, 4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0})}}};
  gltf["meshes"][0]["weights"] = {0.25};
  EXPECT_EQ(extent_of(load()), glm::vec3(2, 1, 2));
  gltf["nodes"][0]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["TRANSLATION"] =
      add<float>("VEC3", {0, 0, 0, 5, 0, 0});
  EXPECT_EQ(extent_of(load()), glm::vec3(7, 1, 2));
  gltf["nodes"] = {{{"mesh", 0}, {"skin", 0}}, {{"scale", {1, 3, 1}}}};
  gltf["skins"] = {{{"joints", {1}}}};
  attributes()["JOINTS_0"] = add("VEC4", std::vector<std::uint16_t>(16));
  attributes()["WEIGHTS_0"] = add("VEC4", std::vector<float>(16, 0.25F));
  EXPECT_EQ(extent_of(load()), glm::vec3(2, 3, 2));
}

TEST_F(GltfForms, GlassAndGlowAreKept) {
  material()["emissiveFactor"] = {0.5, 0.25, 0};
  material()["normalTexture"] = {{"index", 0}};
  material()["extensions"] = json::parse(R"({
    "KHR_materials_emissive_strength": {"emissiveStrength": 4}, "KHR_materials_ior": {"ior": 2},
    "KHR_materials_transmission": {"transmissionFactor": 1},
    "KHR_materials_volume": {"thicknessFactor": 1, "attenuationColor": [1, 0.5, 1], "attenuationDistance": 2}})");
  const scene::Material made = load().objects[0].material;
  EXPECT_EQ(made.emission, glm::vec3(2, 1, 0));
  EXPECT_EQ(made.ior, 2);
  EXPECT_EQ(made.transmission, 1);
  EXPECT_NEAR(made.absorption.g, std::log(2) / 2, 1e-6);
  EXPECT_NE(made.normal_map, nullptr);
}

TEST_F(GltfForms, WhatIsNotUsedIsNamedOnceAndNothingVanishes) {
  folder.write("map.png", quadrants_png(0.4F));
  material()["alphaMode"] = "BLEND";
  gltf["extensionsUsed"] = gltf["extensionsRequired"] = {"KHR_materials_sheen"};
  const scene::Scene scene = load();
  EXPECT_EQ(colors_of(scene), "rgbw");
  EXPECT_THAT(scene.warnings,
              ElementsAre(HasSubstr("KHR_materials_sheen"), HasSubstr("partial transparency")));
  material()["alphaMode"] = "MASK";
  EXPECT_EQ(mean_of(render(load(), tracer::Pass::depth, 4)).x, 0);
  material()["alphaCutoff"] = 0.3;
  EXPECT_EQ(colors_of(load()), "rgbw");
  folder.write("map.png", "\xABKTX 20\xBB\r\n\x1A\n" + std::string(80, '\0'));
  EXPECT_THAT(load().warnings, testing::Contains(HasSubstr("KTX2")));
}

TEST_F(GltfForms, AnAccessorCannotReachPastItsBuffer) {
  gltf["accessors"][0]["count"] = 400;
  EXPECT_THAT(error_of([&] { load(); }), HasSubstr("a.gltf"));
}

TEST_F(ModelForms, AnMtlsOptionsAndNamesAreRead) {
  const auto with = [&](const std::string& statements) {
    folder.write("a.mtl", "newmtl Material #1\nKd 0 0 0\nnewmtl Material #25\n" + statements);
    return read("a.obj", "mtllib a.mtl\nusemtl Material #25\n" + square_corners +
                             "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n");
  };
  EXPECT_EQ(colors_of(with("Kd 1 1 0")), "yyyy");
  EXPECT_EQ(colors_of(with("map_Kd \"map.png\"")), "rgbw");
  EXPECT_EQ(colors_of(with("map_Kd -s 0.5 1 map.png")), "rrbb");
  EXPECT_EQ(colors_of(with("map_Kd -o 0 0.5 0 map.png")), "bwrg");
  EXPECT_EQ(with("Ns 10\nPr 0.25").objects[0].material.roughness, 0.25F);
  const scene::Scene displaced = with("disp -mm -0.25 1 map.png");
  EXPECT_EQ(displaced.objects[0].displacement.value().height(1), 0.75F);
  EXPECT_EQ(displaced.objects[0].displacement.value().map.width(), 16);
  EXPECT_THAT(with("map_Ks map.png").warnings, ElementsAre(HasSubstr("specular")));
}

TEST_F(ModelForms, AnObjMayHaveDecimalCommas) {
  EXPECT_EQ(extent_of(read("a.obj", "v 0 0 0\nv 1,5 0 0\nv 0 0,25 0\nf 1 2 3\n")),
            glm::vec3(1.5, 0.25, 0));
}

TEST_F(ModelForms, APlysCornersKeepTheirUvs) {
  EXPECT_EQ(colors_of(read("a.ply", R"(ply
format ascii 1.0
comment TextureFile map.png
element vertex 4
property float x
property float y
property float z
element face 2
property list uchar int vertex_indices
property list uchar float texcoord
end_header
-1 0 1
1 0 1
1 0 -1
-1 0 -1
3 0 1 3 6 0.1 0.9 0.1 0.8 0.2 0.9
3 1 2 3 6 0.9 0.9 0.9 0.8 0.8 0.9
)"))
                .substr(1, 2),
            "gr");
}

TEST_F(ModelForms, ABinaryPlyMayStartWithAnyByte) {
  for (int i = 0; i < 512; ++i) {
    const std::array<float, 9> corners{1, 0, 0, 0, 2, 0, 0, 0, 3};
    std::string body(reinterpret_cast<const char*>(corners.data()), sizeof corners);
    body[0] = static_cast<char>(i / 2);
    const std::string header = fmt::format(
        "ply{0}format binary_little_endian 1.0{0}element vertex 3{0}property float x{0}property "
        "float y{0}property float z{0}element face 1{0}property list uchar uchar "
        "vertex_indices{0}end_header{0}",
        i % 2 == 0 ? "\n" : "\r\n");
    Warnings warnings;
    const scene::Mesh mesh = formats::read_mesh(
        folder.write("a.ply", header + body + std::string{3, 0, 1, 2}), warnings);
    ASSERT_EQ(mesh.vertices.at(2).position, glm::vec3(0, 0, 3)) << i;
  }
}

TEST_F(ModelForms, AnStlMayShoutOrTrailOff) {
  const scene::Scene loud = read("a.stl",
                                 "SOLID A\nFACET NORMAL -nan(ind) 0 0\nOUTER LOOP\nVERTEX 0 0 0\n"
                                 "VERTEX 1E0 0 0\nVERTEX 0 2 0\nENDLOOP\nENDFACET\nENDSOLID A\n");
  EXPECT_EQ(extent_of(loud), glm::vec3(1, 2, 0));
  const std::array<float, 12> facet{0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 2, 0};
  std::string bytes = "solid, though binary";
  bytes.resize(84);
  bytes.append(reinterpret_cast<const char*>(facet.data()), sizeof facet).append(4, '\0');
  for (const char count : {0, 1}) {
    bytes[80] = count;
    EXPECT_EQ(extent_of(read("a.stl", bytes)), glm::vec3(1, 2, 0));
  }
}

TEST_F(ModelForms, CubesThatShareAnEdgeCanBeSculpted) {
  scene::Mesh cubes = hard_cube();
  const scene::Mesh one = cubes;
  for (scene::Vertex vertex : one.vertices) {
    vertex.position += glm::vec3(2, 2, 0);
    cubes.vertices.push_back(vertex);
  }
  for (const glm::uvec3 triangle : one.triangles) cubes.triangles.push_back(triangle + 24U);
  for (scene::Vertex& vertex : cubes.vertices) vertex.normal = {};
  scene::Scene scene = formats::read_scene(folder.write("cubes.obj", to_obj(cubes)));
  const scene::FloatImage displaced = render(scene, tracer::Pass::depth, 24);
  scene.objects[0].displacement.reset();
  EXPECT_LT(largest_difference(displaced, render(scene, tracer::Pass::depth, 24)), 1e-3);
}

TEST_F(ModelForms, OtherProgramsFormatsAreRefusedByName) {
  EXPECT_THAT(error_of([&] { read("a.usdz", "PK"); }), HasSubstr("does not read USD"));
  EXPECT_THAT(error_of([&] { read("a.obj", "#usda 1.0\n"); }), HasSubstr("does not read USD"));
  EXPECT_THAT(error_of([&] { read("a.STEP", "ISO"); }), HasSubstr("does not read STEP"));
}

TEST_F(ModelForms, ASceneMayHaveTrailingCommasAndCapitals) {
  folder.write("a.obj", square_corners + "f 1 2 3 4\n");
  const scene::Scene scene =
      read("a.json",
           R"({"objects": [{"mesh": "a.obj", "name": ",]",},], "lights": [{"type": "SUN"}],})");
  EXPECT_EQ(scene.objects[0].name, ",]");
  EXPECT_EQ(scene.lights.size(), 1U);
}

TEST(ReadersCrash, EndsInAMessageAndStatusOne) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  const auto crash = [] {
    const CrashGuard guard("a.fbx is damaged");
    static_cast<void>(std::raise(SIGSEGV));
  };
  EXPECT_EXIT(crash(), testing::ExitedWithCode(1), "a.fbx is damaged");
}

}  // namespace
}  // namespace burin::test
