// Images that come beside a mesh, and the bundle that takes them away again.
#include "renderer/formats/codecs.hpp"
#include "server/import/map_roles.hpp"
#include "tests/server/api.hpp"

namespace burin::test {
namespace {

using nlohmann::json;

TEST(ImageRoles, TheUsualNamesAreKnown) {
  const std::vector<std::map<std::string, std::string>> libraries{
      {{"Metal049A.png", ""},
       {"Metal049A_2K-PNG_Color.png", "color"},
       {"Metal049A_2K-PNG_Metalness.png", "metallic"},
       {"Metal049A_2K-PNG_NormalDX.png", "normal_dx"},
       {"Metal049A_2K-PNG_AmbientOcclusion.png", "unused"}},
      {{"rough_wood_diff_4k.jpg", "color"},
       {"rough_wood_arm_4k.jpg", "orm"},
       {"rough_wood_nor_gl_4k.exr", "normal"},
       {"rough_wood_disp_4k.png", "height"}},
      {{"robot_arm_BaseColor.png", "color"},
       {"robot_arm_Normal_DirectX.png", "normal_dx"},
       {"robot_arm_OcclusionRoughnessMetallic.png", "orm"},
       {"robot_arm_MetallicSmoothness.png", "metallic_smoothness"}},
      {{"orc-DM.tif", "height"}, {"orc-TM.tif", "color"}, {"orc-VDM.exr", "unused"}},
      {{"T_Wall_D.tga", "color"}, {"T_Wall_N.tga", "normal_dx"}, {"T_Wall_RMA.tga", "rma"}}};
  for (const auto& library : libraries) {
    std::vector<imports::MapName> names;
    names.reserve(library.size());
    for (const auto& [file, role] : library) names.emplace_back(file);
    for (const auto& [file, role] : library) {
      const std::optional<imports::MapRole> guess = imports::MapName(file).role(names);
      EXPECT_EQ(guess ? name_of(*guess) : "", role) << file;
    }
  }
}

class LooseImages : public Api {
 protected:
  static std::string flat_png(glm::vec3 color) {
    formats::Raster raster(16, 16, 3, formats::SampleType::u8);
    for (int i = 0; i < 3 * 256; ++i) raster.set(i / 3 % 16, i / 48, i % 3, color[i % 3]);
    return formats::encode_png(raster);
  }
  json import(const Files& files, json settings = json::object()) const {
    settings.update({{"upload", upload(files)}, {"resolution", 16}});
    json made = call("POST", "projects", settings);
    EXPECT_EQ(made["status"], 201) << said(made);
    return made;
  }
  std::string download(const json& project, const std::string& file) const {
    return send("GET",
                fmt::format("projects/{}/objects/a/{}", project["id"].get<std::string>(), file))
        .body;
  }
  /// At a share of the map's width.
  float value(const json& project, const std::string& file, float across = 0.5F) const {
    const formats::Raster map = formats::decode_image(download(project, file));
    return map.get(static_cast<int>(across * static_cast<float>(map.width())), map.height() / 2, 0);
  }

  std::string square = to_obj(examples::plane(1));
  std::string corners =
      "v 0 0 1\nv 1 0 1\nv 1 0 0\nv 0 0 0\nv 2 0 1\nv 2 0 0\n"
      "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nvt 2 0\nvt 2 1\n";
};

TEST_F(LooseImages, APackedMapInAZipGivesItsChannels) {
  const json made =
      import({{"a.obj", square}, {"maps.zip", zip_of({{"4k/a_ORM.png", flat_png({1, 0.2F, 0})}})}});
  EXPECT_NEAR(value(made, "roughness.png"), 0.2, 0.01);
  EXPECT_EQ(value(made, "metallic.png"), 0);
}

TEST_F(LooseImages, AGuessIsShownAndCanBeCorrected) {
  const Files files{{"a.obj", square}, {"a_rough.png", flat_png(glm::vec3(0.2F))}};
  EXPECT_EQ(call("POST", "uploads/" + upload(files) + "/inspect")["images"],
            json::parse(R"([{"file": "a_rough.png", "role": "roughness", "set": null}])"));
  EXPECT_NEAR(value(import(files, {{"roles", {{"a_rough.png", "gloss"}}}}), "roughness.png"), 0.8,
              0.01);
  EXPECT_THAT(said(call("POST", "projects",
                        {{"upload", upload(files)}, {"roles", {{"a_rough.png", "x"}}}})),
              HasSubstr("400"));
}

TEST_F(LooseImages, TilesAreFoundByEachConvention) {
  for (const auto& [first, second] : Files{{"disp_u1_v1", "disp_u2_v1"},
                                           {"a-DM1001", "a-DM1002"},
                                           {"a_1001_Height", "a_1002_Height"}}) {
    const json made = import({{"a.obj", corners + "f 1/1 2/2 3/3 4/4\nf 2/2 5/5 6/6 3/3\n"},
                              {first + ".png", flat_png(glm::vec3(0.2F))},
                              {second + ".png", flat_png(glm::vec3(0.8F))}});
    EXPECT_NEAR(value(made, "displacement.1002.exr"), 0.8, 1e-3) << first;
    EXPECT_EQ(made["warnings"], json::array());
  }
}

TEST_F(LooseImages, EachMaterialGetsItsOwnSet) {
  const json made = import(
      {{"a.obj", corners + "usemtl skin\nf 1/1 2/2 3/3 4/4\nusemtl cloth\nf 2/1 5/2 6/3 3/4\n"},
       {"a_skin_Height.png", flat_png(glm::vec3(0.2F))},
       {"a_cloth_Height.png", flat_png(glm::vec3(0.8F))},
       {"a_cloth_Roughness.png", flat_png(glm::vec3(0.2F))}});
  const json& materials = made["scene"]["objects"][0]["materials"];
  EXPECT_EQ(materials[0]["name"], "skin");
  EXPECT_EQ(materials[0]["maps"], json::array());
  EXPECT_EQ(materials[1]["maps"], json({"roughness_map"}));
  EXPECT_NEAR(value(made, "displacement.exr", 0.25F), 0.2, 1e-3);
  EXPECT_NEAR(value(made, "displacement.exr", 0.75F), 0.8, 1e-3);
}

TEST_F(LooseImages, ABundleComesBackAsItLeft) {
  const json first = import({{"a.obj", square},
                             {"height.png", flat_png(glm::vec3(0.6F))},
                             {"color.png", flat_png({0.4F, 1, 0})}});
  const json second = import({{"bundle.zip", download(first, "bundle.zip")}});
  EXPECT_EQ(second["scene"]["objects"][0].at("map"), first["scene"]["objects"][0].at("map"));
  for (const char* file : {"displacement.exr", "color.png", "roughness.png"})
    EXPECT_NEAR(value(second, file), value(first, file), 1e-6) << file;
}

}  // namespace
}  // namespace burin::test
