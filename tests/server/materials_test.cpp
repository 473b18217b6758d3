// Materials, decals and stamps from files, and the maps that come back out.
#include <assimp/scene.h>
#include <assimp/Importer.hpp>

#include "renderer/formats/codecs.hpp"
#include "renderer/formats/scene_file.hpp"
#include "tests/server/api.hpp"
#include "tests/server/sculpting.hpp"

namespace burin::test {
namespace {

using nlohmann::json;

std::string png_of(glm::ivec2 size, const std::function<glm::vec4(int, int)>& pixel) {
  formats::Raster raster(size.x, size.y, 4, formats::SampleType::u8);
  for (int i = 0; i < 4 * size.x * size.y; ++i)
    raster.set(i / 4 % size.x, i / 4 / size.x, i % 4, pixel(i / 4 % size.x, i / 4 / size.x)[i % 4]);
  return formats::encode_png(raster);
}

std::string plain_png(glm::vec3 color) {
  return png_of({4, 4}, [&](int, int) { return glm::vec4(color, 1); });
}

class Materials : public Api {
 protected:
  Materials() { call("POST", thing + "/resample", {{"resolution", 128}}); }
  formats::Raster map(const std::string& file) const {
    return formats::decode_image(send("GET", thing + "/" + file).body);
  }
  /// A click in the middle of a view in which a pixel is a texel.
  void click(const json& brush) const {
    Client client(server.port(), LocalServer::socket_target());
    client.hello(128, 128);
    client.input({{"type", "stroke_begin"}, {"brush", brush}});
    client.input({{"type", "stroke_move"}, {"points", {{{"x", 64}, {"y", 64}}}}});
    client.wait_until_saved(client.input({{"type", "stroke_end"}}));
  }
  void add_stamp(const std::string& png) const {
    ASSERT_EQ(
        call("POST", "projects/test/stamps", {{"upload", upload({{"logo.png", png}})}})["status"],
        200);
  }

  const std::string thing = "projects/test/objects/thing";
};

TEST_F(Materials, AZipBecomesAFillThatEveryExportHas) {
  const std::string zip = zip_of({{"../Tiles07_1K_Color.png", plain_png({1, 0, 0})},
                                  {"maps/Tiles07_1K_Displacement.png", plain_png(glm::vec3(0.8F))},
                                  {"Tiles07_1K_Roughness.png", plain_png(glm::vec3(0.2F))},
                                  {"Tiles07_1K_Metalness.png", plain_png(glm::vec3(1))},
                                  {"Tiles07_1K_NormalGL.png", plain_png({0.5, 0.5, 1})}});
  const json reply =
      call("POST", thing + "/fills",
           {{"upload", upload({{"t.zip", zip}})}, {"fill", {{"depth", 0.1}, {"midlevel", 0.5}}}});
  const json& layer = reply["scene"]["objects"][0]["layers"][1];
  EXPECT_EQ(layer["name"], "Tiles07");
  EXPECT_EQ(layer["id"], reply["layer"]);
  EXPECT_THAT(reply["warnings"].dump(), HasSubstr("NormalGL.png is not used"));
  EXPECT_NEAR(map("displacement.exr").get(9, 9, 0), 0.53, 1e-5);
  EXPECT_EQ(map("color.png").get(9, 9, 1), 0);
  EXPECT_FLOAT_EQ(map("roughness.png").get(9, 9, 0), 0.2F);
  EXPECT_EQ(map("metallic.png").get(9, 9, 0), 1);

  const json unset = call("POST", thing + "/fills", {{"upload", upload({{"t.zip", zip}})}});
  EXPECT_FLOAT_EQ(unset["scene"]["objects"][0]["layers"][2]["fill"]["midlevel"].get<float>(), 0.8F);

  const std::string glb = send("GET", thing + "/textured.glb").body;
  Assimp::Importer importer;
  const aiScene* model = importer.ReadFileFromMemory(glb.data(), glb.size(), 0, "glb");
  ASSERT_TRUE(model);
  EXPECT_EQ(model->mMeshes[0]->mNumFaces, 2U);
  for (const auto type : {aiTextureType_DIFFUSE, aiTextureType_UNKNOWN, aiTextureType_NORMALS,
                          aiTextureType_LIGHTMAP})
    EXPECT_EQ(model->mMaterials[0]->GetTextureCount(type), 1U) << type;
}

TEST_F(Materials, AZipLeavesALooseFileOfTheSameNameAlone) {
  const std::string id = upload({{"a_color.png", plain_png({0, 1, 0})},
                                 {"t.zip", zip_of({{"a_color.png", plain_png({1, 0, 0})}})}});
  EXPECT_THAT(call("POST", thing + "/fills", {{"upload", id}})["warnings"].dump(),
              HasSubstr("another is named a_color.png too"));
  EXPECT_EQ(map("color.png").get(9, 9, 1), 1);
}

TEST_F(Materials, OcclusionAndCurvatureShowADent) {
  click({{"radius", 6}, {"strength", 1}, {"invert", true}, {"tool", "stamp"}, {"shape", "rocks"}});
  const formats::Raster occlusion = map("occlusion.png");
  const formats::Raster curvature = map("curvature.png");
  EXPECT_LT(occlusion.get(64, 64, 0), 0.95);
  EXPECT_EQ(occlusion.get(9, 9, 0), 1);
  EXPECT_LT(curvature.get(64, 64, 0), 0.2);
  EXPECT_NEAR(curvature.get(9, 9, 0), 0.5, 0.003);
}

TEST_F(Materials, BadFilesAreNamedAndChangeNothing) {
  const std::string before = send("GET", "projects/test/archive.burin").body;
  const auto refusal = [&](const Files& files) {
    return said(call("POST", thing + "/fills", {{"upload", upload(files)}}));
  };
  EXPECT_THAT(refusal({{"a_height.png", "no picture"}}), HasSubstr("a_height.png"));
  EXPECT_THAT(refusal({{"a.zip", "no archive"}}), HasSubstr("a.zip cannot be unpacked"));
  EXPECT_THAT(refusal({{"a_normal.png", plain_png({})}}),
              HasSubstr("no map of a material among the files (a_normal.png)"));
  EXPECT_THAT(
      said(call("POST", "projects/test/stamps", {{"upload", upload({{"b.png", plain_png({})}})}})),
      HasSubstr("b.png is black or clear all over"));
  EXPECT_TRUE(send("GET", "projects/test/archive.burin").body == before);
}

TEST_F(Materials, ALogoOnWhiteIsADecalOfItsOwnShapeAndColour) {
  const std::string logo = png_of({32, 32}, [](int x, int y) {
    return x > 3 && x < 16 && y > 3 && y < 28 ? glm::vec4(0, 0, 1, 1) : glm::vec4(1);
  });
  const json fill{{"projection", "decal"},
                  {"position", {0, 0, 0}},
                  {"direction", {0, 1, 0}},
                  {"size", 1},
                  {"depth", 0.1}};
  call("POST", thing + "/fills", {{"upload", upload({{"logo.png", logo}})}, {"fill", fill}});
  EXPECT_NEAR(map("displacement.exr").get(52, 64, 0), 0.6, 1e-4);
  EXPECT_EQ(map("displacement.exr").get(80, 64, 0), 0.5F);
  EXPECT_EQ(map("color.png").get(52, 64, 0), 0);
}

TEST_F(Materials, AStampTakesItsAlphaAndKeepsItsCorners) {
  add_stamp(
      png_of({64, 32}, [](int x, int y) { return glm::vec4(0, 0, 0, x < 20 || y < 12 ? 1 : 0); }));
  click({{"tool", "stamp"}, {"image", "logo"}, {"radius", 48}});
  const formats::Raster plain = map("displacement.exr");
  EXPECT_GT(plain.get(64, 48, 0), 0.6);
  EXPECT_NEAR(plain.get(64 + 45, 64 - 21, 0), plain.get(64, 48, 0), 1e-3);
  EXPECT_EQ(plain.get(80, 75, 0), 0.5F);
  click({{"tool", "stamp"},
         {"image", "logo"},
         {"radius", 48},
         {"invert_image", true},
         {"strength", 0.1}});
  EXPECT_GT(map("displacement.exr").get(80, 75, 0), 0.52);
}

TEST_F(Materials, AnImageGivesItsColoursToPaintAndItsShapeToAnyBrush) {
  add_stamp(png_of({32, 32}, [](int x, int y) { return glm::vec4(y < 16, 0, y >= 16, x < 16); }));
  click({{"tool", "paint"},
         {"image", "logo"},
         {"image_colors", true},
         {"strength", 1},
         {"roughness", 0.2}});
  const formats::Raster colors = map("color.png");
  EXPECT_EQ(glm::vec2(colors.get(44, 44, 0), colors.get(44, 44, 2)), glm::vec2(1, 0));
  EXPECT_EQ(glm::vec2(colors.get(44, 84, 0), colors.get(44, 84, 2)), glm::vec2(0, 1));
  click({{"tool", "draw"}, {"tip", "logo"}});
  EXPECT_GT(map("displacement.exr").get(30, 30, 0), 0.51);
  EXPECT_EQ(map("displacement.exr").get(80, 64, 0), 0.5F);

  Client client(server.port(), LocalServer::socket_target());
  client.hello(128, 128);
  client.send({{"type", "pick"}, {"id", 1}, {"x", 44}, {"y", 44}});
  const json picked = client.text();
  EXPECT_NEAR(picked["color"][0].get<double>(), 1, 1e-5);
  EXPECT_NEAR(picked["roughness"].get<double>(), 0.2, 1e-5);
}

TEST_F(Materials, ASmallHeightMapKeepsTheResolutionAndGetsAModestDepth) {
  const std::string stripes =
      png_of({16, 16}, [](int x, int) { return glm::vec4(glm::vec3(x < 8), 1); });
  const json reply = call("POST", thing + "/maps",
                          {{"kind", "displacement"}, {"upload", upload({{"k.png", stripes}})}});
  EXPECT_EQ(reply["objects"][0]["map"]["width"], 128);
  EXPECT_NEAR(reply["objects"][0]["map"]["scale"].get<double>(), 0.03 * std::sqrt(2), 1e-3);
  EXPECT_THAT(reply["warnings"].dump(), HasSubstr("0.042 deep"));
}

TEST_F(Materials, AStrokeWaitsForADraftAndTheFinalFrameShowsTheFullMap) {
  call("POST", thing + "/resample", {{"resolution", 704}});
  Client client(server.port(), LocalServer::socket_target());
  client.hello(64, 64);
  client.input({{"type", "layer_add"},
                {"object", "thing"},
                {"fill", {{"pattern", "knurl"}, {"size", 0.2}}}});
  client.input({{"type", "stroke_begin"}, {"brush", {{"radius", 8}}}});
  client.input({{"type", "stroke_move"}, {"points", {{{"x", 32}, {"y", 32}}}}});
  client.input({{"type", "stroke_end"}});
  client.input({{"type", "layer_set"}, {"layer", 3}, {"fill", {{"size", 0.1}}}});
  const protocol::Frame after_drafts = client.frame_for(
      client.input({{"type", "layer_set"}, {"layer", 3}, {"fill", {{"size", 0.3}}}}), true);
  EXPECT_EQ(after_drafts.header.undo, 6);

  call("POST", "projects", {{"copy_of", "test"}, {"name", "copy"}});
  Client fresh(server.port(), "/ws?token=secret&project=copy");
  fresh.hello(64, 64);
  EXPECT_TRUE(fresh.frame_for(0, true).jpeg == after_drafts.jpeg);
}

TEST(FillsInSceneFiles, LieOverEveryUdimTileAndNameWhatIsMissing) {
  const TemporaryFolder folder;
  scene::Mesh mesh = examples::plane(1);
  for (scene::Vertex& vertex : mesh.vertices) vertex.uv.x *= 2;
  folder.write("a.obj", to_obj(mesh));
  for (const char* name : {"h.1001.png", "h.1002.png"})
    folder.write(name, png_of({32, 32}, [](int, int) { return glm::vec4(0, 0, 0, 1); }));
  folder.write("white.png", plain_png(glm::vec3(1)));
  const auto read = [&](const std::string& fill) {
    return formats::read_scene(folder.write("a.json", R"({"objects": [{"mesh": "a.obj",
        "displacement": {"map": "h.<UDIM>.png", "midlevel": 0, "scale": 2}, "fills": [)" +
                                                          fill + "]}]}"));
  };
  const scene::Scene scene = sculpt::flatten(read(R"({"maps": {"height": "white.png"}, "depth": 0.4,
      "masks": [{"type": "altitude", "axis": "x"}, {"type": "image", "map": "white.png"}]})"));
  const scene::Displacement& heights = scene.objects[0].displacement.value();
  EXPECT_NEAR(heights.height(heights.map.sample_uv({0.25, 0.5})), 0.05, 1e-5);
  EXPECT_NEAR(heights.height(heights.map.sample_uv({0.75, 0.5})), 0.15, 1e-5);
  EXPECT_THAT(error_of([&] { read(R"({"maps": {"color": "gone.png"}})"); }),
              testing::AllOf(HasSubstr("fills[0].maps.color"), HasSubstr("gone.png")));
  EXPECT_THAT(error_of([&] { read(R"({"size": 0})"); }), HasSubstr("fills[0].size is 0"));
  EXPECT_THAT(read(R"({"sise": 1})").warnings.at(0), HasSubstr("size"));
}

}  // namespace
}  // namespace burin::test
