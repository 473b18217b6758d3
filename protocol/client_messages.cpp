#include "protocol/client_messages.hpp"

#include <algorithm>
#include <array>
#include <glm/geometric.hpp>
#include <nlohmann/json.hpp>

#include "base/json_reader.hpp"
#include "base/limits.hpp"

namespace burin::protocol {
namespace {

using Body = decltype(ClientMessage::body);

/// The largest whole number that JavaScript holds exactly.
constexpr std::int64_t largest_count = (std::int64_t{1} << 53) - 1;

glm::ivec2 read_size(const JsonReader& json) {
  return {json["width"].integer(1, limits::view_side_pixels),
          json["height"].integer(1, limits::view_side_pixels)};
}

glm::dvec2 read_pixel(const JsonReader& json) {
  return {json["x"].number(-limits::pointer_pixels, limits::pointer_pixels),
          json["y"].number(-limits::pointer_pixels, limits::pointer_pixels)};
}

glm::dvec3 read_vector(const JsonReader& json) {
  const auto [x, y, z] = json.triple(-limits::coordinate, limits::coordinate);
  return {x, y, z};
}

Body read_hello(const JsonReader& json) {
  if (const std::int64_t spoken = json["protocol"].integer(0, largest_count); spoken != version) {
    return Malformed{"unsupported_protocol",
                     fmt::format("protocol is {}; this server speaks {}", spoken, version)};
  }
  return Hello{read_size(json), json["presence"] && json["presence"].boolean()};
}

Body read_camera(const JsonReader& json) {
  CameraMove move{.position = read_vector(json["position"]), .target = read_vector(json["target"])};
  if (!(glm::distance(move.position, move.target) > 0)) {
    json["target"].refuse("a point other than the position");
  }
  if (json["up"]) {
    move.up = read_vector(json["up"]);
    if (!(glm::length(*move.up) > 0)) json["up"].refuse("a direction");
  }
  if (json["fov"]) move.fov = json["fov"].number(limits::min_fov_degrees, limits::max_fov_degrees);
  return move;
}

Body read_view(const JsonReader& json) {
  return SetView{static_cast<Shading>(json["shading"].choice({"path", "clay", "normals"}))};
}

Body read_stroke_begin(const JsonReader& json) {
  return StrokeBegin{read_brush(json["brush"])};
}

Body read_edit(const JsonReader& json) {
  return Edit{.continues = json["continues"] && json["continues"].boolean()};
}

Body read_stroke_move(const JsonReader& json) {
  if (!json["points"]) json["points"].refuse("a list of points with x and y");
  StrokeMove move;
  for (const JsonReader& point : json["points"].items(limits::points_per_message)) {
    move.points.push_back(
        {read_pixel(point), point["pressure"] ? point["pressure"].number(0, 1) : 1});
  }
  return move;
}

Body read_resize(const JsonReader& json) {
  return Resize{read_size(json)};
}

Body read_ack(const JsonReader& json) {
  return Ack{json["frame"].integer(0, largest_count)};
}

double read_radius(const JsonReader& json) {
  return json["radius"] ? json["radius"].number(limits::min_brush_radius_pixels,
                                                limits::max_brush_radius_pixels)
                        : Brush{}.radius;
}

Body read_pick(const JsonReader& json) {
  return Pick{json["id"].integer(0, largest_count), read_pixel(json), read_radius(json),
              json["through_glass"] && json["through_glass"].boolean(),
              json["cutout"] && json["cutout"].boolean()};
}

Body read_cursor(const JsonReader& json) {
  return json["x"] ? Cursor{read_pixel(json), read_radius(json)} : Cursor{};
}

Body read_follow(const JsonReader& json) {
  return json["peer"] ? Follow{json["peer"].integer(0, largest_count)} : Follow{};
}

template <typename Empty>
Body read_nothing(const JsonReader& /*json*/) {
  return Empty{};
}

struct MessageType {
  std::string_view name;
  bool has_seq;
  Body (*read)(const JsonReader&);
};

constexpr std::array<MessageType, 22> message_types{{
    {"hello", false, read_hello},
    {"resize", true, read_resize},
    {"camera", true, read_camera},
    {"stroke_begin", true, read_stroke_begin},
    {"stroke_move", true, read_stroke_move},
    {"stroke_end", true, read_nothing<StrokeEnd>},
    {"undo", true, read_nothing<Undo>},
    {"redo", true, read_nothing<Redo>},
    {"ack", false, read_ack},
    {"pick", false, read_pick},
    {"view", true, read_view},
    {"cursor", false, read_cursor},
    {"follow", true, read_follow},
    {"layer_add", true, read_edit},
    {"layer_set", true, read_edit},
    {"layer_move", true, read_edit},
    {"layer_merge", true, read_edit},
    {"layer_remove", true, read_edit},
    {"mask", true, read_edit},
    {"object_set", true, read_edit},
    {"object_remove", true, read_edit},
    {"scene_set", true, read_edit},
}};

}  // namespace

std::vector<std::string_view> message_names() {
  std::vector<std::string_view> names(message_types.size());
  std::ranges::transform(message_types, names.begin(), &MessageType::name);
  return names;
}

ClientMessage parse_client_message(std::string_view text) {
  ClientMessage message;
  try {
    const auto document = std::make_shared<const nlohmann::json>(parse_json(text));
    const JsonReader json(*document);
    // Read first, so that any other fault is reported with it.
    if (json["seq"]) message.seq = json["seq"].integer(0, largest_count);
    const MessageType& type = message_types.at(json["type"].choice(message_names()));
    if (type.has_seq && !message.seq)
      json["seq"].refuse("a whole number that rises with each input");
    if (!type.has_seq) message.seq.reset();
    message.body = type.read(json);
    if (auto* edit = std::get_if<Edit>(&message.body)) edit->message = document;
  } catch (const Error& error) {
    message.body = Malformed{"bad_message", error.what()};
  }
  return message;
}

}  // namespace burin::protocol
