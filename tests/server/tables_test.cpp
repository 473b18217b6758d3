// Whatever rows the tables of tools, material numbers and exports have, each must work.
#include <nlohmann/json.hpp>

#include "base/child_process.hpp"
#include "renderer/examples/shapes.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/scene/scene_json.hpp"
#include "server/api/constants.hpp"
#include "server/export/object_export.hpp"
#include "tests/server/sculpting.hpp"

namespace burin::test {
namespace {

TEST(Tables, TheServerAcceptsTheBrushThatTheEditorStartsEachToolWith) {
  std::set<std::string> keys;
  for (const nlohmann::json& tool : api::constants()["tools"]) {
    nlohmann::json brush{{"tool", tool["name"]}};
    for (const auto& [key, setting] : api::constants()["brush_settings"].items())
      brush[key] = setting["default"];
    for (const auto& [key, value] : tool["defaults"].items()) {
      EXPECT_TRUE(brush.contains(key) || key == "shape") << tool["name"] << " has " << key;
      brush[key] = value;
    }
    const protocol::Brush read = protocol::read_brush(JsonReader(brush));
    EXPECT_EQ(protocol::tool_infos()[static_cast<std::size_t>(read.tool)].name,
              tool["name"].get<std::string>());
    EXPECT_TRUE(tool["key"].get<std::string>().empty() || keys.insert(tool["key"]).second)
        << "two tools have the key " << tool["key"];
  }
}

TEST(Tables, AToolsOwnDefaultsGiveWayToAStrokesSettings) {
  const auto read = [](const char* text) {
    return protocol::read_brush(JsonReader(parse_json(text)));
  };
  EXPECT_EQ(read(R"({"tool": "crease"})").spacing, 0.08);
  EXPECT_EQ(read(R"({"tool": "crease", "spacing": 1})").spacing, 1);
  EXPECT_EQ(read(R"({"tool": "stamp"})").shape, protocol::Shape::rocks);
  EXPECT_EQ(read(R"({"tool": "stamp", "falloff": 0.5})").spacing, 1.5);
  EXPECT_EQ(read(R"({"tool": "paint", "shape": "moss"})").falloff, 0.25);
  EXPECT_EQ(read(R"({"tool": "paint"})").falloff, 1);
  EXPECT_FALSE(read(R"({"tool": "draw", "shape": "moss"})").stamps());
}

TEST(Tables, EachMaterialNumberIsReadWithinItsRangeAndWrittenBack) {
  for (const scene::MaterialNumber& number : scene::material_numbers) {
    const auto read = [&](double value) {
      Warnings warnings;
      scene::Material material =
          scene::read_material(JsonReader(nlohmann::json{{number.key, value}}), warnings);
      EXPECT_THAT(warnings, testing::IsEmpty());
      return material;
    };
    const double between = (number.min + number.max) / 2;
    EXPECT_FLOAT_EQ(scene::as_json(read(between))[number.key].get<float>(), between) << number.key;
    EXPECT_THAT(error_of([&] { read(number.max + 1); }), HasSubstr(number.key));
    EXPECT_THAT(error_of([&] { read(number.min - 1); }), HasSubstr(number.key));
  }
}

TEST(Tables, EachExportKindWritesADifferentFileInEachOfItsFormats) {
  int next_id = 1;
  const sculpt::SculptObject object =
      sculpt::make_object({.name = "thing",
                           .mesh = std::make_shared<scene::Mesh>(examples::cube_sphere(2)),
                           .displacement = bumps(32, 0.1F),
                           .material = {.emission = glm::vec3(1, 0, 0)}},
                          next_id);
  const TemporaryFolder folder;
  std::set<std::string> files;
  for (const exports::ExportKind& kind : exports::export_kinds()) {
    if (kind.needs_cage) continue;  // MeshImports has a test of it.
    for (const exports::FileFormat& format : kind.formats) {
      const exports::ExportedFile file = kind.write(
          object,
          {.extension = format.extension, .goal = {.triangles = 500}, .spool = folder / "spool"});
      const std::string bytes =
          file.bytes ? *file.bytes : formats::read_file(folder / "spool", limits::mebibyte);
      EXPECT_GT(bytes.size(), 50U) << kind.name << '.' << format.extension;
      EXPECT_TRUE(files.insert(bytes).second) << kind.name << '.' << format.extension;
    }
  }
}

TEST(ChildProcess, OutputBeyondTheLimitIsDroppedAndTheChildRunsToItsEnd) {
  const auto run = [](auto... limit) {
    return run_child(
        {"head", "-c", "300000", "/dev/zero"}, std::chrono::minutes(1), [] { return false; },
        limit...);
  };
  EXPECT_EQ(run().output.size(), limits::child_output_bytes);
  EXPECT_EQ(run().status, 0);
  EXPECT_EQ(run(limits::slurm_output_bytes).output.size(), 300'000U);
}

}  // namespace
}  // namespace burin::test
