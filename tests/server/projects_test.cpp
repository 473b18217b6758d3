// Projects through HTTP: uploads, imports, changes, versions and archives.
#include "renderer/formats/codecs.hpp"
#include "renderer/formats/file.hpp"
#include "tests/server/api.hpp"
#include "tests/server/sculpting.hpp"

namespace burin::test {
namespace {

using nlohmann::json;
using testing::AllOf;

const std::string square_obj = to_obj(examples::plane(1));

std::string png(int side, glm::vec3 color) {
  formats::Raster raster(side, side, 3, formats::SampleType::u8);
  for (int i = 0; i < 3 * side * side; ++i)
    raster.set(i / 3 % side, i / 3 / side, i % 3, color[i % 3]);
  return formats::encode_png(raster);
}

class Projects : public Api {
 protected:
  using Api::Api;
  json import(const Files& files) const {
    return call("POST", "projects", {{"upload", upload(files)}, {"resolution", 32}});
  }
  formats::Raster picture(const std::string& path) const {
    return formats::decode_image(send("GET", "projects/" + path).body);
  }
  void poke() const {
    Client client(server.port(), LocalServer::socket_target());
    client.hello(16, 16);
    client.input(
        {{"type", "stroke_begin"}, {"brush", {{"tool", "paint"}, {"radius", 4}, {"height", 1}}}});
    client.input({{"type", "stroke_move"}, {"points", {{{"x", 8}, {"y", 8}}}}});
    client.wait_until_saved(client.input({{"type", "stroke_end"}}));
  }
};

TEST_F(Projects, AreMadeRenamedCopiedAndDeleted) {
  for (const char* shape : {"sphere", "cube", "torus", "cylinder", "plane"}) {
    const json made = call("POST", "projects", {{"primitive", shape}, {"resolution", 64}});
    EXPECT_EQ(made["id"], shape);
    EXPECT_EQ(made["objects"][0]["map"]["width"], 64);
    EXPECT_EQ(made["scene"]["objects"][0]["overlapping_uvs"], false);
  }
  EXPECT_EQ(call("POST", "projects", {{"primitive", "plane"}, {"name", "../Sphere"}})["id"],
            "sphere-2");
  EXPECT_EQ(call("PATCH", "projects/test", {{"name", "<i>'"}})["name"], "<i>'");
  poke();
  const json copy = call("POST", "projects", {{"copy_of", "test"}});
  EXPECT_EQ(copy["name"], "<i>' copy");
  EXPECT_TRUE(send("GET", "projects/i-copy/objects/thing/displacement.exr").body ==
              send("GET", "projects/test/objects/thing/displacement.exr").body);

  Client viewer(server.port(), "/ws?token=secret&project=i-copy");
  viewer.hello(16, 16);
  EXPECT_EQ(call("DELETE", "projects/i-copy")["status"], 204);
  EXPECT_EQ(viewer.text()["code"], "project_closed");
  EXPECT_THAT(error_of([&] { viewer.text(); }), HasSubstr("the connection has ended"));
  EXPECT_THAT(said(call("GET", "projects/i-copy")), HasSubstr("404 no_project"));
  EXPECT_EQ(call("GET", "projects")["projects"].size(), 7U);
  EXPECT_THAT(said(call("POST", "projects", {{"primitive", "cube"}, {"resolution", 99999}})),
              AllOf(HasSubstr("400"), HasSubstr("16 to 16384")));
}

TEST_F(Projects, LooseMapsAreToldApartByName) {
  const json made = import({{"Röck 1.OBJ", square_obj},
                            {"Metal01_Color.png", png(4, {1, 0, 0})},
                            {"Metal01_Displacement.png", png(8, glm::vec3(0.2F))},
                            {"Metal01_Roughness.png", png(2, glm::vec3(0))},
                            {"meta.json", R"({"id": 1})"},
                            {"source.blend", "BLENDER"},
                            {"Metal01_NormalGL.png", png(2, {0.5F, 0.5F, 1})}});
  EXPECT_EQ(made["name"], "Röck 1");
  EXPECT_EQ(made["objects"][0]["map"]["width"], 8);
  EXPECT_EQ(made["scene"]["objects"][0]["materials"][0]["maps"],
            json({"color_map", "roughness_map"}));
  EXPECT_THAT(made["warnings"].dump(), HasSubstr("Metal01_NormalGL.png is not used"));
  EXPECT_TRUE(std::filesystem::is_empty(server.data() + "/uploads"));
}

TEST_F(Projects, AnUploadCannotNameFilesOutsideItself) {
  const TemporaryFolder outside;
  const std::string secret = outside.write("secret.png", png(2, {0, 1, 0}));
  outside.write("secret.obj", square_obj);
  outside.write("secret.mtl", "newmtl a\nKd 0 1 0\n");
  for (const std::string& path :
       {outside / "secret.obj", "../../../../../../../.." + outside / "secret.obj"})
    EXPECT_THAT(
        said(import({{"a.json", json({{"objects", {{{"mesh", path}}}}}).dump()}})),
        HasSubstr("422 bad_import: a.json: objects[0].mesh: secret.obj is not among the files"));
  const json by_map = import({{"a.obj", "mtllib a.mtl\nusemtl a\n" + square_obj},
                              {"a.mtl", "newmtl a\nmap_Kd " + secret + "\n"}});
  EXPECT_EQ(by_map["scene"]["objects"][0]["materials"][0]["maps"], json::array());
  EXPECT_THAT(by_map["warnings"].dump(), HasSubstr("missing"));
  EXPECT_THAT(import({{"a.obj", "mtllib " + outside / "secret.mtl" + "\nusemtl a\n" +
                                    square_obj}})["warnings"]
                  .dump(),
              HasSubstr("is missing"));
  const json gltf{
      {"asset", {{"version", "2.0"}}},
      {"scene", 0},
      {"scenes", {{{"nodes", {0}}}}},
      {"nodes", {{{"mesh", 0}}}},
      {"meshes", {{{"primitives", {{{"attributes", {{"POSITION", 0}}}}}}}}},
      {"accessors", {{{"bufferView", 0}, {"componentType", 5126}, {"count", 3}, {"type", "VEC3"}}}},
      {"bufferViews", {{{"buffer", 0}, {"byteLength", 36}}}},
      {"buffers", {{{"uri", secret}, {"byteLength", 36}}}}};
  EXPECT_THAT(said(import({{"a.gltf", gltf.dump()}})),
              AllOf(HasSubstr("422"), HasSubstr("could not open")));

  const std::string id = upload({});
  for (const char* name : {"..", "..%2Fescape", "a%5Cb", "a%00b"})
    EXPECT_EQ(send("PUT", "uploads/" + id + "/" + name, "x").status, 400U) << name;
  // Folders in a scene's paths are passed over.
  EXPECT_EQ(import({{"a.json", R"({"objects": [{"mesh": "../meshes/A.obj"}]})"},
                    {"a.obj", square_obj}})["status"],
            201);
}

TEST_F(Projects, BadFilesAreRefusedByNameAndCause) {
  EXPECT_THAT(said(import({{"a.obj", ""}})), HasSubstr("422 bad_import: a.obj: the file is empty"));
  EXPECT_THAT(said(import({{"a.obj", "v 0 0 0\np 1\n"}})), HasSubstr("a.obj: no triangles"));
  EXPECT_THAT(said(import({{"a.stl", std::string(80, ' ') + "\xFF\xFF\xFF\x7F"}})),
              HasSubstr("a.stl: the header promises 2147483647 triangles"));
  EXPECT_THAT(said(import({{"a.gltf", R"({"accessors": [{"count": 900000000}]})"}})),
              HasSubstr("a.gltf: the header promises 900000000"));
  EXPECT_THAT(said(import({{"a.obj", square_obj}, {"height.png", png(8, {}).substr(0, 50)}})),
              HasSubstr("height.png: the PNG is cut off"));
  EXPECT_THAT(
      said(import(
          {{"a.json", R"({"objects": [{"mesh": "a.obj", "displacement": {"map": "h.png"}}]})"}})),
      AllOf(HasSubstr("a.obj is not among the files"), HasSubstr("h.png is not among the files")));
  EXPECT_THAT(said(import({{"notes.txt", "hello"}})), HasSubstr("there is no mesh"));
  const std::string too_much = fmt::format(
      "PUT /api/v1/uploads/{}/a?token=secret HTTP/1.1\r\nHost: localhost\r\nContent-Length: "
      "2147483649\r\n\r\n",
      upload({}));
  EXPECT_THAT(support::exchange(server.port(), too_much).body,
              HasSubstr("an upload may have 2048 MiB"));
  EXPECT_EQ(call("GET", "projects")["projects"].size(), 1U);
}

TEST_F(Projects, MapsAreReplacedAndResampledInStepsThatCanBeUndone) {
  poke();
  const std::string before = bits_of(*server.document());
  const std::string thing = "projects/test/objects/thing";
  EXPECT_EQ(call("POST", thing + "/resample", {{"resolution", 64}})["objects"][0]["map"]["height"],
            64);
  EXPECT_GT(picture("test/objects/thing/displacement.exr").get(32, 32, 0), 0.51F);
  EXPECT_EQ(call("POST", thing + "/maps",
                 {{"kind", "displacement"},
                  {"upload", upload({{"h.png", png(20, glm::vec3(0.2F))}})}})["status"],
            200);
  EXPECT_FLOAT_EQ(picture("test/objects/thing/displacement.exr").get(63, 63, 0), 0.2F);
  call("POST", thing + "/maps",
       {{"kind", "color"}, {"upload", upload({{"c.png", png(40, {1, 0, 0})}})}});
  const formats::Raster colors = picture("test/objects/thing/color.png");
  EXPECT_EQ(glm::vec2(colors.get(0, 0, 0), colors.get(0, 0, 1)), glm::vec2(1, 0));
  EXPECT_GT(colors.get(32, 32, 1), 0.5F);
  EXPECT_EQ(call("POST", "projects/test/objects",
                 {{"primitive", "torus"}, {"resolution", 16}})["objects"][1]["name"],
            "torus");
  EXPECT_EQ(
      call("POST", "projects/test/environment",
           {{"upload", upload({{"e.png", png(4, {0, 0, 1})}})}})["scene"]["environment"]["preset"],
      "map");
  EXPECT_EQ(call("POST", "projects/test/stamps",
                 {{"upload", upload({{"knot.png", png(2000, glm::vec3(1))}})}})["scene"]["stamps"],
            json({"knot"}));
  EXPECT_EQ(picture("test/stamps/knot.png").width(), limits::stamp_side_texels);

  Client client(server.port(), LocalServer::socket_target());
  client.hello(16, 16);
  for (int i = 0; i < 6; ++i) client.wait_until_saved(client.input({{"type", "undo"}}));
  EXPECT_TRUE(bits_of(*server.document()) == before);
}

TEST_F(Projects, UdimTilesGoInAndComeOut) {
  scene::Mesh wide = examples::plane(1, 2);
  for (scene::Vertex& vertex : wide.vertices) vertex.uv.x *= 2;
  const json made = import({{"a.obj", to_obj(wide)},
                            {"height.1001.png", png(8, glm::vec3(0.2F))},
                            {"height.1002.png", png(8, glm::vec3(0.6F))}});
  EXPECT_EQ(made["scene"]["objects"][0]["map"]["udims"], json({1001, 1002}));
  EXPECT_EQ(made["warnings"], json::array());
  EXPECT_FLOAT_EQ(picture("a/objects/a/displacement.1002.tif").get(7, 7, 0), 0.6F);
  EXPECT_EQ(picture("a/objects/a/normal.1001.png").width(), 8);
  EXPECT_EQ(send("GET", "projects/a/objects/a/displacement.1003.exr").status, 404U);
}

TEST_F(Projects, AnArchiveBringsAllToAnotherServerAndAVersionComesBack) {
  const std::string blank = bits_of(*server.document());
  EXPECT_EQ(call("POST", "projects/test/versions", {{"name", "Blank"}})["status"], 201);
  poke();
  const std::string archive = send("GET", "projects/test/archive.burin").body;

  LocalServer other(square_from_above(4), {.device = device_options()});
  const auto there = [&](const std::string& method, const std::string& path,
                         const std::string& body = "") {
    return http_send(other.port(), method, "/api/v1/" + path + "?token=secret", {}, body).body;
  };
  const std::string id = json::parse(there("POST", "uploads"))["id"];
  there("PUT", "uploads/" + id + "/renamed.bin", archive);
  ASSERT_EQ(json::parse(there("POST", "projects", json({{"upload", id}}).dump()))["id"], "test-2");
  EXPECT_TRUE(bits_of(*other.document("test-2")) == bits_of(*server.document()));
  const json version = json::parse(there("GET", "projects/test-2/versions"))["versions"][0];
  EXPECT_EQ(version["name"], "Blank");
  there("POST", "projects/test-2/versions/" + version["id"].dump() + "/restore");
  EXPECT_TRUE(bits_of(*other.document("test-2")) == blank);

  EXPECT_THAT(said(import({{"a.burin", archive.substr(0, archive.size() - 1)}})),
              HasSubstr("a.burin: the archive is cut off"));
  EXPECT_THAT(said(import({{"a.burin", std::string(archive).replace(8, 1, "\4")}})),
              HasSubstr("format 4"));
}

TEST(Importer, ACrashAStallAndAGluttonEndInAMessage) {
  const TemporaryFolder folder;
  const auto upload = std::make_shared<imports::Upload>(folder / "upload");
  formats::write_file(upload->folder() / "a.obj", square_obj);
  formats::write_file(upload->folder() / "height.png",
                      formats::encode_png({8192, 8192, 1, formats::SampleType::u16}));
  const auto outcome = [&](imports::ImportOptions options) {
    return error_of([&] {
      imports::Importer(std::move(options)).run(*upload, imports::ImportKind::scene, {});
    });
  };
  const auto script = [&](const char* line) {
    std::string path = folder.write("reader", fmt::format("#!/bin/sh\n{}\n", line));
    std::filesystem::permissions(path, std::filesystem::perms::owner_all);
    return path;
  };
  EXPECT_THAT(outcome({.program = script("kill -SEGV $$")}), HasSubstr("the reader crashed"));
  EXPECT_THAT(outcome({.program = script("exec sleep 600"), .time = std::chrono::milliseconds(50)}),
              HasSubstr("took more than 0.05 s"));
  EXPECT_THAT(outcome({.program = burin_program(), .memory_bytes = 100 * limits::mebibyte}),
              HasSubstr("needs more than 100 MiB"));
}

}  // namespace
}  // namespace burin::test
