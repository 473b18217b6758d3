// Strokes and edits, written as a client would send them.
#pragma once

#include "server/sculpt/stroke.hpp"
#include "tests/harness.hpp"

namespace burin::test {

using Points = std::vector<glm::dvec2>;

protocol::Brush brush_of(const std::string& json);
/// Draws through the scene's camera and a 200-pixel view, `batch` points at a time.
void draw(sculpt::Project& project, const protocol::Brush& brush, const Points& path,
          std::size_t batch = 1);
void edit(sculpt::Project& project, const std::string& message,
          const sculpt::Snapshot& continued = nullptr);

/// The sum of the first object's layers.
const scene::HeightMap& heights_of(const sculpt::Project& project);
/// In object units.
float height_at(const sculpt::Project& project, glm::vec2 uv);
/// Everything in a document, as bytes that are equal only if all its bits are.
std::string bits_of(sculpt::Document document);

/// These draw from rapidcheck.
Points any_path();
protocol::Brush any_brush();

}  // namespace burin::test
