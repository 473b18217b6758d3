// Importing a mesh with its settings, masking its faces, and replacing it.
#include <glm/glm.hpp>

#include "renderer/formats/mesh_export.hpp"
#include "renderer/geometry/atlas.hpp"
#include "renderer/geometry/surface.hpp"
#include "server/sculpt/flatten.hpp"
#include "server/sculpt/replace_mesh.hpp"
#include "tests/server/api.hpp"
#include "tests/server/sculpting.hpp"

namespace burin::test {
namespace {

using nlohmann::json;

std::string knob_stl() {
  return formats::export_base(scene_of(knob(24), std::nullopt).objects[0],
                              formats::mesh_format("stl").value());
}

/// Calls `visit(position, normal, uv)` for the middle of each face of the first object.
void for_each_face(const sculpt::Document& document,
                   const std::function<void(glm::vec3, glm::vec3, glm::vec2)>& visit) {
  const geometry::BaseMesh base = geometry::condition(*document.objects[0].object.mesh);
  for (const geometry::Face& face : base.faces)
    visit(geometry::interpolate(base.corners(face), glm::vec3(1.0F / 3)), base.face_normal(face),
          geometry::interpolate(face.uvs, glm::vec3(1.0F / 3)));
}

TEST(RegionMasks, AClickMasksTheFlatOrTheSmoothRegion) {
  scene::Scene scene = scene_of(geometry::with_atlas(knob(24)), level(512, 1));
  scene.objects[0].up = scene::UpAxis::z;
  sculpt::Project project(sculpt::make_document(scene));
  const auto click = [&](const json& keys) {
    json message{
        {"type", "mask_region"}, {"object", "thing"}, {"action", "mask"}, {"region", "flat"}};
    message.update(keys);
    edit(project, message.dump());
  };
  const auto expect_masked = [&](const std::optional<scene::HeightMap>& mask,
                                 const auto& is_masked) {
    for_each_face(project.document(), [&](glm::vec3, glm::vec3 normal, glm::vec2 uv) {
      EXPECT_EQ(mask.value().sample_uv(uv), is_masked(normal) ? 1 : 0);
    });
  };
  const auto brush_mask = [&] {
    return project.document().objects[0].object.overlays[scene::overlay::mask];
  };
  // This point is nearer to the side, as on a tall letter at the rim.
  click({{"position", {14.5, 19, 0}}, {"normal", {0, 1, 0}}});
  expect_masked(brush_mask(), [](glm::vec3 normal) { return normal.z > 0.9F; });
  click({{"position", {15, 10, -1}}});
  expect_masked(brush_mask(), [](glm::vec3 normal) {
    return normal.z > 0.9F || (normal.x > 0.98F && normal.y > 0);
  });
  project.undo({});
  click({{"position", {0, 20, 0}}, {"action", "unmask"}});
  expect_masked(brush_mask(), [](glm::vec3) { return false; });

  const int layer = project.document().objects[0].layers[0].id;
  click({{"position", {15, 10, -1}}, {"region", "smooth"}, {"action", "only"}, {"layer", layer}});
  expect_masked(project.document().objects[0].layers[0].paint[scene::overlay::layer_mask],
                [](glm::vec3 normal) { return std::abs(normal.z) > 0.1F; });
  EXPECT_THAT(error_of([&] {
                click({{"position", {0, 0, 0}}, {"layer", 99}});
              }),
              HasSubstr("no layer 99"));
}

class Replacing : public testing::Test {
 protected:
  /// A ball whose height, and whose red, grow with X.
  Replacing() {
    scene::Scene scene = scene_of(examples::cube_sphere(8), std::nullopt);
    examples::paint_maps(scene.objects[0], {192, 128}, 0.1F, [](glm::vec2 uv) {
      const float x = 0.5F + 0.5F * examples::cube_sphere_direction(uv).x;
      return examples::Texel{x, {x, 0, 0}};
    });
    document = sculpt::make_document(scene);
  }
  Warnings replace(const scene::Mesh& mesh) {
    Warnings warnings;
    sculpt::MeshReplacement(document.objects[0], {.mesh = std::make_shared<scene::Mesh>(mesh)})
        .apply(document, document.objects[0], warnings);
    return warnings;
  }
  void expect_maps_follow_x() const {
    const scene::Object object = flatten(document.objects[0]);
    const geometry::Surface surface(object);
    for (const geometry::Face& face : surface.base().faces) {
      const glm::vec3 centroid(1.0F / 3);
      const double x = glm::normalize(surface.point(face, centroid, 0)).x;
      ASSERT_NEAR(surface.height(face, centroid), 0.05 * x, 0.002);
      ASSERT_NEAR(surface.color(face, centroid).r / object.material.color.r, 0.5 + 0.5 * x, 0.03);
    }
  }

  sculpt::Document document;
};

TEST_F(Replacing, TheSameUvsKeepEveryTexelWhereverTheVerticesGo) {
  const sculpt::SculptObject before = document.objects[0];
  scene::Mesh mesh = examples::cube_sphere(16);
  for (scene::Vertex& vertex : mesh.vertices) vertex.position = 3.0F * vertex.position + 5.0F;
  EXPECT_THAT(replace(mesh), testing::IsEmpty());
  EXPECT_TRUE(document.objects[0].layers == before.layers);
  EXPECT_TRUE(document.objects[0].object.material == before.object.material);
  EXPECT_EQ(document.objects[0].object.mesh->triangles.size(), mesh.triangles.size());
}

TEST_F(Replacing, OtherUvsGetTheNearestPoint) {
  scene::Mesh mesh = examples::cube_sphere(11);
  EXPECT_THAT(replace(geometry::with_atlas(mesh)),
              testing::ElementsAre(HasSubstr("nearest point")));
  expect_maps_follow_x();
}

TEST_F(Replacing, IslandsThatHaveChangedPlacesAreFollowed) {
  scene::Mesh mesh = examples::cube_sphere(8);
  for (scene::Vertex& vertex : mesh.vertices) {
    if (vertex.uv.x < 1.0F / 3) vertex.uv.y += vertex.uv.y < 0.5F ? 0.5F : -0.5F;
  }
  EXPECT_THAT(replace(mesh), testing::ElementsAre(HasSubstr("the UVs differ on 34%")));
  expect_maps_follow_x();
}

class MeshImports : public Api {
 protected:
  std::string ball = to_obj(examples::cube_sphere(16));
  std::string cage =
      "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 1\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";
};

TEST_F(MeshImports, AnInspectionSuggestsWhatSuitsEachMesh) {
  const std::string id = upload({{"knob.stl", knob_stl()}, {"cage.obj", cage}});
  const json meshes = call("POST", "uploads/" + id + "/inspect")["meshes"];
  EXPECT_EQ(meshes[0]["size"], json({30, 30, 20}));
  EXPECT_EQ(
      meshes[0]["suggested"],
      json({{"up", "z"}, {"unit", "millimeter"}, {"crease_angle", 30}, {"subdivision", "none"}}));
  EXPECT_EQ(meshes[1]["offers"], json({{"subdivision", true}, {"bake", false}}));

  json body = meshes[0]["suggested"];
  body.update({{"upload", id}, {"mesh", "knob.stl"}, {"resolution", 64}});
  const json object = call("POST", "projects", body)["scene"]["objects"][0];
  for (const auto& [key, value] : meshes[0]["suggested"].items()) EXPECT_EQ(object[key], value);
  EXPECT_NEAR(object["bounds"]["center"][1].get<double>(), 10, 1e-9);
  const Response stl = send("GET", "projects/knob/objects/knob/mesh.stl?tolerance=0.01");
  EXPECT_EQ(stl.body.size(), 84 + 50 * knob(24).triangles.size());
  EXPECT_THAT(said(call("GET", "projects/knob/objects/knob/mesh.stl?tolerance=-1")),
              HasSubstr("400 bad_request: tolerance"));
  EXPECT_THAT(said(call("GET", "projects/knob/objects/knob/cage.obj")), HasSubstr("404 no_cage"));
}

TEST_F(MeshImports, ACageComesBackAsItsPolygons) {
  call("POST", "projects",
       {{"upload", upload({{"cage.obj", cage}})},
        {"subdivision", "catmull-clark"},
        {"resolution", 64}});
  EXPECT_THAT(send("GET", "projects/cage/objects/cage/cage.obj").body,
              testing::EndsWith("vt 0 1\ns 1\nf 1/1 2/2 3/3 4/4\n"));
}

TEST_F(MeshImports, ABakeSaysHowWellItDid) {
  const json made = call("POST", "projects",
                         {{"upload", upload({{"ball.obj", ball}})},
                          {"bake", {{"triangles", 200}}},
                          {"resolution", 256}});
  EXPECT_LE(made["scene"]["objects"][0]["triangles"], 200);
  EXPECT_THAT(made["warnings"].dump(), HasSubstr("of its surface is within 0.1% of its size"));

  const std::string id =
      upload({{"ball.obj", ball}, {"low.obj", to_obj(examples::cube_sphere(2))}});
  EXPECT_THAT(said(call("POST", "projects", {{"upload", id}, {"bake", {{"base", "../low.obj"}}}})),
              HasSubstr("no mesh ../low.obj"));
  const json onto = call("POST", "projects",
                         {{"upload", id}, {"bake", {{"base", "low.obj"}}}, {"resolution", 256}});
  EXPECT_EQ(onto["scene"]["objects"][0]["triangles"], 48);
}

TEST_F(MeshImports, ReplacingAMeshIsOneUndoStep) {
  Client client(server.port(), LocalServer::socket_target());
  client.hello(64, 64);
  client.wait_until_saved(
      client.input({{"type", "object_set"}, {"object", "thing"}, {"unit", "inch"}}));
  const auto thing = [&] { return call("GET", "projects/test")["scene"]["objects"][0]; };
  const json before = thing();
  call("POST", "projects/test/objects/thing/mesh",
       {{"upload", upload({{"a.obj", to_obj(examples::plane(2, 3))}})}});
  EXPECT_EQ(thing()["triangles"], 18);
  EXPECT_EQ(thing()["unit"], "inch");
  EXPECT_EQ(thing()["layers"], before["layers"]);
  client.wait_until_saved(client.input({{"type", "undo"}}));
  EXPECT_EQ(thing(), before);
}

}  // namespace
}  // namespace burin::test
