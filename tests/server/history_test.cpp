// Layers, scene edits, and taking them back.
#include <rapidcheck.h>

#include <nlohmann/json.hpp>

#include "server/sculpt/remap.hpp"
#include "tests/server/sculpting.hpp"

namespace burin::test {
namespace {

using sculpt::make_document;
using sculpt::Project;

constexpr glm::vec2 middle(0.5F);

class Layers : public testing::Test {
 protected:
  void bump() { draw(project, {.radius = 30}, {{100, 100}}); }
  void add() { edit(project, R"({"type": "layer_add", "object": "thing"})"); }
  void change(const char* type, int layer, const std::string& keys = "") {
    edit(project, fmt::format(R"({{"type": "layer_{}", "layer": {}{}}})", type, layer, keys));
  }
  nlohmann::json layers() const { return project.description()->at("objects")[0]["layers"]; }

  Project project{make_document(square_from_above(128))};  ///< The bottom layer's id is 2.
};

TEST_F(Layers, TheSurfaceIsTheSumOfWhatShows) {
  bump();
  const float one = height_at(project, middle);
  add();
  bump();
  EXPECT_NEAR(height_at(project, middle), 2 * one, 1e-4);
  change("set", 3, R"(, "strength": -2, "name": "<b>")");
  EXPECT_NEAR(height_at(project, middle), -one, 1e-4);
  change("set", 3, R"(, "visible": false)");
  EXPECT_EQ(height_at(project, middle), one);
  change("set", 2, R"(, "visible": false)");
  EXPECT_EQ(height_at(project, middle), 0);
  EXPECT_EQ(layers()[1],
            parse_json(R"({"id": 3, "name": "<b>", "strength": -2, "visible": false, "opacity": 1,
                           "blend": "add", "masks": [], "channels": ["height"], "painted_mask": false})"));
}

TEST_F(Layers, ABrushFeelsTheSameOnAWeakLayerAndRefusesAHiddenOne) {
  bump();
  const float one = height_at(project, middle);
  add();
  change("set", 3, R"(, "strength": 0.25)");
  bump();
  EXPECT_NEAR(height_at(project, middle), 2 * one, 1e-4);
  change("set", 3, R"(, "visible": false)");
  EXPECT_THAT(error_of([&] {
                draw(project, {.layer = 3}, {{100, 100}});
              }),
              HasSubstr("\"Layer 1\" is hidden"));
}

TEST_F(Layers, MovingAndMergingKeepTheSurface) {
  for (int id = 3; id <= 5; ++id) {
    add();
    bump();
    change("set", id, fmt::format(R"(, "strength": 0.{})", id));
  }
  const float surface = height_at(project, middle);
  change("move", 5, R"(, "index": 1)");
  EXPECT_EQ(layers()[1]["id"], 5);
  for (const int id : {3, 5, 4}) {
    change("merge", id);
    EXPECT_NEAR(height_at(project, middle), surface, 1e-6);
  }
  EXPECT_EQ(layers().size(), 1U);
}

TEST_F(Layers, ARefusedEditChangesNothing) {
  add();
  const sculpt::Snapshot before = project.snapshot();
  const std::vector<std::pair<std::string, std::string>> cases{
      {R"({"type": "layer_remove", "layer": 2})", "the bottom layer"},
      {R"({"type": "layer_move", "layer": 3, "index": 0})", "from 1 to 1"},
      {R"({"type": "layer_set", "layer": 3, "name": "a", "strength": 5})", "-4 to 4"},
      {R"({"type": "layer_merge", "layer": 9})", "no layer 9"},
      {R"({"type": "object_remove", "object": "thing"})", "at least one"},
      {R"({"type": "object_set", "object": "thing", "material": {"roughness": 3}})",
       "material.roughness is 3; use 0 to 1"},
      {R"({"type": "object_set", "object": "thing", "transform": {"scale": 0}})", "not zero"},
      {R"({"type": "scene_set", "environment": {"preset": "moon"}})", "\"studio\""}};
  for (const auto& entry : cases)
    EXPECT_THAT(error_of([&] { edit(project, entry.first); }), HasSubstr(entry.second));
  EXPECT_EQ(project.snapshot(), before);
}

using History = Layers;

std::string any_edit(const sculpt::Document& document) {
  const std::vector<sculpt::Layer>& layers = document.objects[0].layers;
  const int number = *rc::gen::resize(100, rc::gen::inRange(1, 9));
  const int layer = layers[number % layers.size()].id;
  return *rc::gen::element<std::string>(
      R"({"type": "layer_add", "object": "thing"})", R"({"type": "layer_add", "object": "thing"})",
      fmt::format(R"({{"type": "layer_set", "layer": {}, "strength": 0.{}, "visible": {}}})", layer,
                  number, number > 2),
      fmt::format(R"({{"type": "layer_move", "layer": {}, "index": 1}})", layer),
      fmt::format(R"({{"type": "layer_merge", "layer": {}}})", layer),
      fmt::format(R"({{"type": "layer_remove", "layer": {}}})", layer),
      fmt::format(R"({{"type": "mask", "object": "thing", "action": "{}"}})",
                  number > 4 ? "clear" : "invert"),
      fmt::format(
          R"({{"type": "object_set", "object": "thing", "flip_v": {}, "displacement": {{"scale": 0.{}}}}})",
          number > 4, number),
      fmt::format(
          R"({{"type": "object_set", "object": "thing", "transform": {{"rotate": [{0}, 0, 0]}}, "material": {{"metallic": 0.{0}}}}})",
          number),
      fmt::format(
          R"({{"type": "scene_set", "lights": [], "render": {{"exposure": {0}}}, "environment": {{"rotation": {0}}}}})",
          number));
}

TEST_F(History, AnySequenceOfEditsIsExactInBothDirections) {
  const scene::Scene scene = scene_of(examples::cube_sphere(4), bumps(128, 0.1F));
  EXPECT_TRUE(rc::check([&] {
    Project edited(make_document(scene));
    std::vector<std::pair<std::string, scene::HeightMap>> states{
        {bits_of(edited.document()), heights_of(edited)}};
    for (int action = 0; action < 16 || edited.history().undo_count() > 0; ++action) {
      const int kind = action < 16 ? *rc::gen::resize(100, rc::gen::inRange(0, 10)) : 7;
      const int steps = edited.history().undo_count();
      try {
        if (kind < 3) draw(edited, any_brush(), any_path());
        if (kind >= 3 && kind < 6) edit(edited, any_edit(edited.document()));
      } catch (const sculpt::BadEdit&) {
        RC_ASSERT(edited.history().undo_count() == steps);
      }
      if (kind == 6) {
        sculpt::Document next = edited.document();
        sculpt::resample(next, next.objects[0], 90 + action, action % 3 == 0);
        edited.edit(next);
      }
      if (kind == 7 || kind == 8) edited.undo();
      if (kind == 9) edited.redo();
      if (kind < 7 && edited.history().undo_count() > steps) {
        states.erase(states.begin() + steps + 1, states.end());
        states.emplace_back(bits_of(edited.document()), heights_of(edited));
      }
      const auto& expected = states.at(edited.history().undo_count());
      RC_ASSERT((bits_of(edited.document()) == expected.first));
      RC_ASSERT(texels_differing(heights_of(edited), expected.second) == 0);
    }
  }));
}

TEST_F(History, HoldsHundredsOfStrokes) {
  const std::string blank = bits_of(project.document());
  for (int i = 0; i < 300; ++i) draw(project, {.radius = 10}, {{20 + i % 160, 100}});
  ASSERT_EQ(project.history().undo_count(), 300);
  for (int i = 0; i < 300; ++i) project.undo();
  EXPECT_TRUE(bits_of(project.document()) == blank);
}

TEST_F(History, ADraggedSliderIsOneStep) {
  add();
  change("set", 3, R"(, "strength": 0.9)");
  edit(project, R"({"type": "layer_set", "layer": 3, "strength": 0.8})", project.snapshot());
  EXPECT_EQ(project.history().undo_count(), 2);
  project.undo();
  EXPECT_EQ(layers()[1]["strength"], 1);
}

TEST_F(History, OfTwoStrokesAtOnceEachIsTakenBackAlone) {
  const scene::Projection view(project.document().camera, 200, 200);
  std::array strokes{sculpt::Stroke({.radius = 8}, project.document()),
                     sculpt::Stroke({.radius = 8}, project.document())};
  for (int x = 10; x < 90; x += 5) {
    for (int i = 0; i < 2; ++i) {
      strokes.at(i).add_point({x, 120 + 30 * i}, 1);
      while (strokes.at(i).advance(project, view)) {
      }
    }
  }
  const float first = height_at(project, {0.25F, 0.4F});
  ASSERT_GT(height_at(project, {0.25F, 0.25F}), 0.01);
  for (sculpt::Stroke& stroke : strokes) stroke.finish(project, view);
  project.undo();
  EXPECT_EQ(height_at(project, {0.25F, 0.25F}), 0);
  EXPECT_EQ(height_at(project, {0.25F, 0.4F}), first);
  project.undo();
  EXPECT_EQ(texels_differing(heights_of(project), level(128, 1).map), 0);
}

TEST_F(History, ForgetsItsOldestStepsAtItsLimits) {
  sculpt::History history(3, 4 * sizeof(scene::HeightMap::Tile));
  const auto push = [&](int tiles) {
    sculpt::Document before = project.document();
    sculpt::Document after = before;
    before.objects[0].layers[0].values = {64 * tiles, 1,
                                          [](int x, int) { return static_cast<float>(x); }};
    history.push({std::make_shared<const sculpt::Document>(before),
                  std::make_shared<const sculpt::Document>(after)});
  };
  for (int i = 0; i < 5; ++i) push(1);
  EXPECT_EQ(history.undo_count(), 3);
  push(3);
  EXPECT_EQ(history.undo_count(), 2);
  push(9);
  EXPECT_EQ(history.undo_count(), 1);
}

}  // namespace
}  // namespace burin::test
