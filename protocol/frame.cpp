#include "protocol/frame.hpp"

#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>

#include "base/json_reader.hpp"
#include "base/limits.hpp"

namespace burin::protocol {
namespace {

constexpr std::size_t length_bytes = 4;

double to_hundredths(double value) {
  return std::round(100 * value) / 100;
}

}  // namespace

std::string encode(const Frame& frame) {
  const FrameHeader& header = frame.header;
  const std::string text = dump_json({{"frame", header.frame},
                                      {"seq", header.seq},
                                      {"x", header.region.x},
                                      {"y", header.region.y},
                                      {"width", header.region.width},
                                      {"height", header.region.height},
                                      {"view_width", header.view_width},
                                      {"view_height", header.view_height},
                                      {"samples", header.samples},
                                      {"shading", header.is_preview ? "preview" : "paths"},
                                      {"final", header.final},
                                      {"undo", header.undo},
                                      {"redo", header.redo},
                                      {"device_ms", to_hundredths(header.device_ms)},
                                      {"host_ms", to_hundredths(header.host_ms)}});
  std::string message;
  for (std::size_t i = 0; i < length_bytes; ++i) {
    message += static_cast<char>(text.size() >> (8 * i) & 0xFFU);
  }
  return message.append(text).append(frame.jpeg);
}

Frame decode_frame(std::string_view message) {
  if (message.size() < length_bytes) throw Error("the frame ends before its header's length");
  std::size_t length = 0;
  for (std::size_t i = 0; i < length_bytes; ++i) {
    length |= std::size_t{static_cast<unsigned char>(message[i])} << (8 * i);
  }
  if (length > message.size() - length_bytes) throw Error("the frame ends inside its header");

  const nlohmann::json document = parse_json(message.substr(length_bytes, length));
  const JsonReader json(document);
  const auto small = [&](const char* key, int most) {
    return static_cast<int>(json[key].integer(0, most));
  };
  const auto pixels = [&](const char* key) { return small(key, limits::view_side_pixels); };
  constexpr std::int64_t any = std::numeric_limits<std::int64_t>::max() / 2;
  return {{.frame = json["frame"].integer(0, any),
           .seq = json["seq"].integer(0, any),
           .region = {pixels("x"), pixels("y"), pixels("width"), pixels("height")},
           .view_width = pixels("view_width"),
           .view_height = pixels("view_height"),
           .samples = small("samples", limits::samples),
           .is_preview = json["shading"] && json["shading"].choice({"paths", "preview"}) == 1,
           .final = json["final"].boolean(),
           .undo = small("undo", limits::history_steps),
           .redo = small("redo", limits::history_steps),
           .device_ms = json["device_ms"].number(0, any),
           .host_ms = json["host_ms"].number(0, any)},
          std::string(message.substr(length_bytes + length))};
}

}  // namespace burin::protocol
