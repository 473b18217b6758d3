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
                     const std::function<nlohmann::json(int)>& input);
/// The middle of a circle, as near to that of the view as may be, that lies all on one object.
glm::dvec2 find_easel(support::Client& client, double radius);
/// Drives strokes of this many inputs round a circle of about 100 pixels.
nlohmann::json sculpt(support::Client& client, glm::dvec2 centre, double seconds,
                      int inputs_per_stroke = 240);

}  // namespace burin::bench
