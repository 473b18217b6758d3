// What a client may send. docs/protocol.md is the reference.
//
// A message is a struct with its `type` and a function that reads it, and is listed in MessageBody.
// Its handler is in server/clients/message_handlers.cpp.
#pragma once

#include <glm/geometric.hpp>
#include <limits>
#include <memory>
#include <optional>
#include <variant>

#include "base/limits.hpp"
#include "protocol/brush.hpp"
#include "protocol/message_fields.hpp"
#include "protocol/rights.hpp"

namespace burin::protocol {

inline constexpr int version = 1;

/// An input has a `seq`, and is answered by a frame. A query has neither.
enum class MessageKind { input, query };

struct MessageType {
  std::string_view name;
  MessageKind kind;
  Right needs;
};

struct Hello {
  static constexpr MessageType type{"hello", MessageKind::query, Right::view};
  glm::ivec2 size;
  bool presence = false;  ///< Whether it wants to hear of the others in the project.

  static Hello read(const JsonReader& json) {
    return {read_view_size(json), read_flag(json["presence"])};
  }
};

struct Resize {
  static constexpr MessageType type{"resize", MessageKind::input, Right::view};
  glm::ivec2 size;

  static Resize read(const JsonReader& json) { return {read_view_size(json)}; }
};

/// Its keys are those of a scene file's camera, and their reader checks them as they are applied.
struct CameraMove {
  static constexpr MessageType type{"camera", MessageKind::input, Right::view};
  std::shared_ptr<const nlohmann::json> message;

  static CameraMove read(const JsonReader& json) {
    const glm::dvec3 position = read_point(json["position"]);
    if (!(glm::distance(position, read_point(json["target"])) > 0))
      json["target"].refuse("a point other than the position");
    return {};
  }
};

struct StrokeBegin {
  static constexpr MessageType type{"stroke_begin", MessageKind::input, Right::edit};
  Brush brush;

  static StrokeBegin read(const JsonReader& json) { return {read_brush(json["brush"])}; }
};

struct StrokePoint {
  glm::dvec2 pixel;
  double pressure = 1;
};

struct StrokeMove {
  static constexpr MessageType type{"stroke_move", MessageKind::input, Right::edit};
  std::vector<StrokePoint> points;

  static StrokeMove read(const JsonReader& json) {
    if (!json["points"]) json["points"].refuse("a list of points with x and y");
    StrokeMove move;
    for (const JsonReader& point : json["points"].items(limits::points_per_message))
      move.points.push_back(
          {read_pixel(point), point["pressure"] ? point["pressure"].number(0, 1) : 1});
    return move;
  }
};

/// It needs no right to edit, as one who loses that in mid-stroke must be able to end the stroke.
struct StrokeEnd {
  static constexpr MessageType type{"stroke_end", MessageKind::input, Right::view};
};

struct Undo {
  static constexpr MessageType type{"undo", MessageKind::input, Right::edit};
};

struct Redo {
  static constexpr MessageType type{"redo", MessageKind::input, Right::edit};
};

struct Ack {
  static constexpr MessageType type{"ack", MessageKind::query, Right::view};
  std::int64_t frame;

  static Ack read(const JsonReader& json) { return {read_count(json["frame"])}; }
};

struct Pick {
  static constexpr MessageType type{"pick", MessageKind::query, Right::view};
  std::int64_t id;
  glm::dvec2 pixel;
  double radius;
  bool through_glass;
  bool cutout;

  static Pick read(const JsonReader& json) {
    return {read_count(json["id"]), read_pixel(json), read_radius(json),
            read_flag(json["through_glass"]), read_flag(json["cutout"])};
  }
};

enum class Shading { path, clay, normals };
inline const std::vector<std::string_view> shading_names{"path", "clay", "normals"};

struct SetView {
  static constexpr MessageType type{"view", MessageKind::input, Right::view};
  Shading shading;

  static SetView read(const JsonReader& json) {
    return {static_cast<Shading>(json["shading"].choice(shading_names))};
  }
};

struct ShowMask {
  static constexpr MessageType type{"show_mask", MessageKind::input, Right::view};
  std::optional<int> layer;

  static ShowMask read(const JsonReader& json) {
    if (!json["layer"]) return {};
    return {static_cast<int>(json["layer"].integer(0, std::numeric_limits<int>::max()))};
  }
};

/// Where the pointer hovers; nowhere without a pixel.
struct Cursor {
  static constexpr MessageType type{"cursor", MessageKind::query, Right::view};
  std::optional<glm::dvec2> pixel;
  double radius = 0;

  static Cursor read(const JsonReader& json) {
    return json["x"] ? Cursor{read_pixel(json), read_radius(json)} : Cursor{};
  }
};

struct Follow {
  static constexpr MessageType type{"follow", MessageKind::input, Right::view};
  std::optional<std::int64_t> peer;

  static Follow read(const JsonReader& json) {
    return json["peer"] ? Follow{read_count(json["peer"])} : Follow{};
  }
};

/// A change to the project as one step of its history. What it may say depends on the project, so
/// its handler in server/sculpt/edits.cpp reads it.
struct Edit {
  static constexpr auto names = std::to_array<std::string_view>(
      {"layer_add", "layer_set", "layer_move", "layer_merge", "layer_remove", "mask", "mask_region",
       "object_set", "object_remove", "scene_set"});
  std::shared_ptr<const nlohmann::json> message;
  bool continues = false;
};

/// What could not be read. It keeps its place among the messages, so that replies stay in order.
struct Malformed {
  const char* code = "bad_message";
  std::string message;
};

using MessageBody =
    std::variant<Malformed, Hello, Resize, CameraMove, StrokeBegin, StrokeMove, StrokeEnd, Undo,
                 Redo, Ack, Pick, SetView, ShowMask, Cursor, Follow, Edit>;

struct ClientMessage {
  std::optional<std::int64_t> seq;
  MessageBody body;
  Right needs = Right::none;
};

const std::vector<MessageType>& message_types();
std::vector<std::string_view> message_names();

/// Checks every type and range. Keys that it does not know are ignored.
ClientMessage parse_client_message(std::string_view text);

}  // namespace burin::protocol
