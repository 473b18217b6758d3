// What a client may send. docs/protocol.md is the reference.
#pragma once

#include <cstdint>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "protocol/brush.hpp"

namespace burin::protocol {

inline constexpr int version = 1;

struct Hello {
  glm::ivec2 size;
  bool presence = false;  ///< Whether it wants to hear of the others in the project.
};

struct Resize {
  glm::ivec2 size;
};

struct CameraMove {
  glm::dvec3 position;
  glm::dvec3 target;
  std::optional<glm::dvec3> up;
  std::optional<double> fov;
};

enum class Shading { path, clay, normals };

struct SetView {
  Shading shading;
};

struct StrokeBegin {
  Brush brush;
};

/// One of the edits of docs/editing.md. What it may say depends on the project, which checks it.
struct Edit {
  std::shared_ptr<const nlohmann::json> message;
  bool continues = false;
};

struct StrokePoint {
  glm::dvec2 pixel;
  double pressure = 1;
};

struct StrokeMove {
  std::vector<StrokePoint> points;
};

struct StrokeEnd {};
struct Undo {};
struct Redo {};

struct Ack {
  std::int64_t frame;
};

struct Pick {
  std::int64_t id;
  glm::dvec2 pixel;
  double radius;
  bool through_glass;
  bool cutout;
};

/// Where the pointer hovers; nowhere without a pixel.
struct Cursor {
  std::optional<glm::dvec2> pixel;
  double radius = 0;
};

struct Follow {
  std::optional<std::int64_t> peer;
};

/// What could not be read. It keeps its place among the messages, so that replies stay in order.
struct Malformed {
  const char* code = "bad_message";
  std::string message;
};

struct ClientMessage {
  std::optional<std::int64_t> seq;
  std::variant<Malformed, Hello, Resize, CameraMove, StrokeBegin, StrokeMove, StrokeEnd, Undo, Redo,
               Ack, Pick, SetView, Edit, Cursor, Follow>
      body;
};

std::vector<std::string_view> message_names();

/// Checks every type and range. Keys that it does not know are ignored.
ClientMessage parse_client_message(std::string_view text);

}  // namespace burin::protocol
