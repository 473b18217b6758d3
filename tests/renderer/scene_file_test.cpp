// Scene files and the meshes that they name.
#include "renderer/formats/scene_file.hpp"

#include <glm/glm.hpp>

#include "renderer/formats/file.hpp"
#include "tests/harness.hpp"

namespace burin::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;

const std::string quad =
    "v 0 0 0\nv 0.5 0 0\nv 0.5 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";
const std::string ply_header =
    " 1.0\nelement vertex 3\nproperty uchar x\nproperty uchar y\nproperty uchar z\n"
    "element face 1\nproperty list uchar uchar vertex_indices\nend_header\n";

std::string utf16(const std::string& text) {
  std::string wide = "\xFF\xFE";
  for (const char letter : text) wide += {letter, '\0'};
  return wide;
}

class SceneFile : public testing::Test {
 protected:
  scene::Scene read(const std::string& text) const {
    folder.write("quad.obj", quad);
    return formats::read_scene(folder.write("scene.json", text));
  }
  std::string refusal(const std::string& text) const {
    return error_of([&] { read(text); });
  }
  static std::string with_object(const std::string& keys) {
    return R"({"objects": [{"mesh": "quad.obj", )" + keys + "}]}";
  }

  /// Every corner's position and UV.
  std::vector<float> corners(const std::string& name, const std::string& content) const {
    const auto mesh = formats::read_scene(folder.write(name, content)).objects[0].mesh;
    std::vector<float> values;
    for (const glm::uvec3& triangle : mesh->triangles) {
      for (int i = 0; i < 3; ++i) {
        const scene::Vertex& vertex = mesh->vertices[triangle[i]];
        values.insert(values.end(), {vertex.position.x, vertex.position.y, vertex.position.z,
                                     vertex.uv.x, vertex.uv.y});
      }
    }
    return values;
  }

  TemporaryFolder folder;
};

TEST_F(SceneFile, OnlyTheMeshIsRequired) {
  const scene::Scene scene = read(R"({"objects": [{"mesh": "quad.obj"}, {"mesh": "quad.obj"}]})");
  EXPECT_EQ(scene.name, "scene");
  EXPECT_EQ(scene.objects[1].name, "quad-2");
  EXPECT_EQ(scene.camera.target, glm::dvec3(0.25, 0.5, 0));
  EXPECT_FALSE(scene.lights.empty());
  EXPECT_THAT(scene.warnings, testing::IsEmpty());
}

TEST_F(SceneFile, AnEnvironmentTurnsTheDefaultLightsOff) {
  const scene::Scene scene =
      read(R"({"objects": [{"mesh": "quad.obj"}], "environment": {"color": [1, 2, 3]}})");
  EXPECT_TRUE(scene.lights.empty());
  EXPECT_EQ(scene.environment.color, glm::vec3(1, 2, 3));
}

TEST_F(SceneFile, KeysReachTheScene) {
  const scene::Object object =
      read(
          with_object(
              R"("flip_v": true, "transform": {"rotate": [0, 90, 0], "scale": 2, "translate": [1, 0, 0]},
      "displacement": {"resolution": 32, "scale": 0.25, "midlevel": 0.125}, "material": {"ior": 2, "transmission": 1})"))
          .objects[0];
  EXPECT_LT(
      glm::distance(object.transform.matrix() * glm::dvec4(1, 0, 0, 1), glm::dvec4(1, 0, -2, 1)),
      1e-12);
  EXPECT_EQ(object.mesh->vertices[0].uv, glm::vec2(0, 1));
  EXPECT_EQ(object.displacement.value().map.width(), 32);
  EXPECT_EQ(object.displacement.value().height(object.displacement.value().map.at(3, 3)), 0);
  EXPECT_EQ(object.material.ior, 2);
}

TEST_F(SceneFile, IsReadAsWindowsWritesIt) {
  const std::string text =
      "// a note\r\n{\"objects\": [{\"mesh\": \".\\\\quad.obj\", /* more */ \"name\": \"a\"}]}\r\n";
  for (const std::string& form : {text, "\xEF\xBB\xBF" + text, utf16(text)})
    EXPECT_EQ(read(form).objects[0].name, "a");
  EXPECT_THAT(refusal(with_object("\"name\": \"h\xF6he\"")), HasSubstr("save the text as UTF-8"));
  EXPECT_THAT(refusal(R"({"objects": [{"mesh": "maps\tile.obj"}]})"),
              HasSubstr("use / between folders"));
}

TEST_F(SceneFile, FaultsAreNamed) {
  EXPECT_THAT(refusal("{\n  \"objects\": [,"),
              AllOf(HasSubstr("scene.json"), HasSubstr("line 2, column 15")));
  EXPECT_THAT(refusal(with_object(R"("material": {"roughness": 3})")),
              HasSubstr("objects[0].material.roughness is 3; use 0 to 1"));
  EXPECT_THAT(refusal(with_object(R"("transform": {"translate": [1, 2]})")),
              HasSubstr("three numbers"));
  EXPECT_THAT(refusal(with_object(R"("displacement": {"map": "gone.png"})")),
              AllOf(HasSubstr("gone.png"), HasSubstr("No such file")));
  EXPECT_THAT(refusal(R"({"version": 2})"), HasSubstr("version 2 is newer"));
  EXPECT_THAT(refusal(std::string(100000, '[')), HasSubstr("nested"));
  EXPECT_THAT(read(with_object(R"("materail": {})")).warnings,
              ElementsAre(HasSubstr("did you mean \"material\"")));
}

TEST_F(SceneFile, EveryTruncationIsRefused) {
  const std::string text = with_object(R"("material": {"color": [1, 0.5, 0]})");
  for (std::size_t length = 0; length < text.size(); ++length)
    ASSERT_THAT(refusal(text.substr(0, length)), HasSubstr("scene.json: "));
}

using MeshFile = SceneFile;

TEST_F(MeshFile, ObjSpellingsGiveOneMesh) {
  const std::vector<float> expected = corners("a.obj", quad);
  ASSERT_EQ(expected.size(), 30U);
  EXPECT_EQ(corners("a.obj", utf16(quad)), expected);
  EXPECT_EQ(corners("ü b.OBJ",
                    "\xEF\xBB\xBFv\t0 0 0\r\nv .5 0. -0\r\nv +5e-1 1 0 # c\r\nv 0 1 0 1 1 1\r\nvt "
                    "0\r\nvt 1\r\nvt 1 1 0\r\n"
                    "vt 0 1\r\nf -4/-4 -3/-3 \\\r\n -2/-2 -1/-1"),
            expected);
}

TEST_F(MeshFile, ObjFaultsAreNamedWithTheirLine) {
  const auto refused = [&](const std::string& text) {
    return error_of([&] { corners("a.obj", text); });
  };
  EXPECT_THAT(refused(quad + "f 1/1 2/2 3/9\n"),
              HasSubstr("a.obj: line 10: a face names texture vertex \"9\", but the file has 4"));
  EXPECT_THAT(refused("v 0,5,1 0 0\n" + quad), HasSubstr("line 1: \"0,5,1\" is not a number"));
  EXPECT_THAT(refused(quad + "f 1/1 2/2 3"), HasSubstr("cut off"));
  EXPECT_THAT(refused("v 0 0 0\nv 1 0 0\np 1 2\n"), HasSubstr("only points or lines"));
  EXPECT_THAT(formats::read_scene(folder.write("a.obj", "mtllib gone.mtl\n" + quad)).warnings,
              ElementsAre(HasSubstr("gone.mtl is missing")));
}

TEST_F(MeshFile, EveryTruncationOfAPlyIsRefused) {
  for (const std::string& ply : {"ply\nformat ascii" + ply_header + "0 0 0\n1 0 0\n0 1 0\n3 0 1 2",
                                 "ply\nformat binary_little_endian" + ply_header +
                                     std::string("\0\0\0\1\0\0\0\1\0\3\0\1\2", 13)}) {
    EXPECT_EQ(corners("a.ply", ply).size(), 15U);
    for (std::size_t length = 1; length < ply.size(); ++length) {
      ASSERT_THAT(error_of([&] { corners("a.ply", ply.substr(0, length)); }), HasSubstr("cut off"))
          << length;
    }
  }
  EXPECT_THAT(error_of([&] {
                corners("a.ply", "ply\nformat ascii 1.0\nelement face 6000000\nend_header\n");
              }),
              HasSubstr("promises 6000000"));
}

TEST_F(MeshFile, ACutOffGlbIsRefused) {
  SKIP_WITHOUT_SAMPLES();
  const std::string glb =
      formats::read_file(sample_folder() / "data/meshes/LeePerrySmith.glb", 1U << 30U);
  for (const std::size_t length :
       {std::size_t{3}, std::size_t{30}, glb.size() / 2, glb.size() - 9}) {
    EXPECT_THAT(error_of([&] { corners("a.glb", glb.substr(0, length)); }),
                AllOf(HasSubstr("a.glb"), HasSubstr("cut off")));
  }
}

}  // namespace
}  // namespace burin::test
