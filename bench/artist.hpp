// A client that moves at a steady pace and does not wait for frames.
#pragma once

#include <functional>
#include <glm/vec2.hpp>

#include "tests/support/client.hpp"

namespace burin::bench {

inline constexpr const char* socket_target = "/ws?token=bench";

/// Asks for a 1280 by 720 view, and returns the welcome once that is path traced.
nlohmann::json settle(support::Client& client);
/// Sends `input(0)`, `input(1)` and so on at the pace of a screen, and times the frames.
nlohmann::json drive(support::Client& client, double seconds,
                     const std::function<nlohmann::json(int)>& input,
                     const std::function<void(const protocol::Frame&)>& on_frame = {});

/// Where the pen is at each input.
using PenPath = std::function<glm::dvec2(int)>;
/// A circle of about 100 pixels that lies all on one object, as near to the middle of the view as
/// may be. Where there is none, to and fro along the widest row of a model.
PenPath find_pen_path(support::Client& client);
/// Drives strokes of this many inputs.
nlohmann::json sculpt(support::Client& client, const PenPath& path, double seconds,
                      int inputs_per_stroke = 240);

}  // namespace burin::bench
