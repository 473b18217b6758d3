// A frame: a 4-byte little-endian length, a JSON header of that length, then a JPEG.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "base/rect.hpp"

namespace burin::protocol {

struct FrameHeader {
  std::int64_t frame = 0;
  std::int64_t seq = 0;
  Rect region;
  int view_width = 0;
  int view_height = 0;
  int samples = 0;
  bool is_preview = false;  ///< Its `shading` is "preview", and not "paths".
  bool final = false;
  int undo = 0;
  int redo = 0;
  double device_ms = 0;  ///< Spent on the device for this frame.
  double host_ms = 0;    ///< Spent on all else: dabs, uploads, blending and JPEG.

  bool operator==(const FrameHeader&) const = default;
};

struct Frame {
  FrameHeader header;
  std::string jpeg;
};

std::string encode(const Frame& frame);

/// Throws an Error if the header is cut off or malformed. The JPEG is left to its decoder.
Frame decode_frame(std::string_view message);

}  // namespace burin::protocol
