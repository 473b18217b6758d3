#include "tests/server/sculpting.hpp"

#include <rapidcheck.h>

#include <nlohmann/json.hpp>

#include "server/sculpt/edits.hpp"
#include "server/store/archive.hpp"

namespace burin::test {

protocol::Brush brush_of(const std::string& json) {
  return protocol::read_brush(JsonReader(parse_json(json)));
}

void draw(sculpt::Project& project, const protocol::Brush& brush, const Points& path,
          std::size_t batch) {
  const scene::Projection view(project.document().camera, 200, 200);
  sculpt::Stroke stroke(brush, project.document());
  for (std::size_t i = 0; i < path.size(); ++i) {
    stroke.add_point(path[i], brush.pressure_size ? 1 / static_cast<double>(i + 1) : 1);
    while ((i + 1) % batch == 0 && stroke.advance(project, view)) {
    }
  }
  stroke.finish(project, view);
}

void edit(sculpt::Project& project, const std::string& message, const sculpt::Snapshot& continued) {
  project.edit(sculpt::edited(project.document(), JsonReader(parse_json(message))), {}, continued);
}

const scene::HeightMap& heights_of(const sculpt::Project& project) {
  return project.prepared().displacement(0).map;
}

float height_at(const sculpt::Project& project, glm::vec2 uv) {
  return project.prepared().displacement(0).height(heights_of(project).sample_uv(uv));
}

std::string bits_of(sculpt::Document document) {
  document.next_id = 1000;  // Ids are never used twice, so an undo leaves this count alone.
  return store::ArchiveWriter(document).finish();
}

Points any_path() {
  Points path(*rc::gen::inRange<std::size_t>(1, 7));
  for (glm::dvec2& point : path)
    point = {*rc::gen::resize(100, rc::gen::inRange(-50, 250)),
             *rc::gen::resize(100, rc::gen::inRange(30, 170))};
  return path;
}

protocol::Brush any_brush() {
  const auto below = [](int end) { return *rc::gen::resize(100, rc::gen::inRange(0, end)); };
  protocol::Brush brush{.tool = static_cast<protocol::Tool>(below(10)),
                        .radius = 10.0 + below(20),
                        .falloff = below(3) / 2.0,
                        .spacing = 0.3 + below(2),
                        .invert = below(4) == 0,
                        .pressure_size = below(4) == 0,
                        .smoothing = below(4) == 0 ? 12.0 : 0,
                        .symmetry = {below(3) == 0, below(5) == 0, false},
                        .placement = static_cast<protocol::Placement>(below(3)),
                        .color = {0.1F * static_cast<float>(below(10)), 0.5F, 0},
                        .height = below(2) / 2.0,
                        .cutout = below(4) == 0};
  if (brush.tool == protocol::Tool::stamp || below(3) == 0)
    brush.shape = static_cast<protocol::Shape>(below(5));
  return brush;
}

}  // namespace burin::test
