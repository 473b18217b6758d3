#include "bench/artist.hpp"

#include <deque>
#include <glm/gtx/rotate_vector.hpp>
#include <set>

#include "base/error.hpp"
#include "base/stopwatch.hpp"

namespace burin::bench {
namespace {

using nlohmann::json;
using support::Client;

constexpr double input_period_ms = 1000.0 / 60;
/// Each sample of the stroke is further on than the default brush's spacing, so each has a dab.
constexpr double pixels_per_input = 10;

}  // namespace

json settle(Client& client) {
  json welcome = client.hello(1280, 720);
  while (client.frame().header.samples < 2) {
  }
  return welcome;
}

json drive(Client& client, double seconds, const std::function<json(int)>& input) {
  json result;
  int answers = 0;
  std::deque<std::pair<std::int64_t, Stopwatch>> unanswered;
  const int count = static_cast<int>(1000 * seconds / input_period_ms);
  const std::size_t bytes_before = client.received_bytes;
  const Stopwatch clock;
  for (int sent = 0; sent < count || !unanswered.empty();) {
    const double until_next = sent < count ? sent * input_period_ms - clock.milliseconds() : 1000;
    if (until_next <= 0) {
      const Stopwatch age;
      unanswered.emplace_back(client.input(input(sent++)), age);
      continue;
    }
    const auto message =
        client.receive(std::chrono::microseconds(static_cast<int>(1000 * until_next)));
    if (!message) continue;
    if (const json* text = std::get_if<json>(&*message))
      throw Error("the server said {}", text->dump());
    const protocol::FrameHeader& header = std::get<protocol::Frame>(*message).header;
    result["host_ms"].push_back(header.host_ms);
    result["device_ms"].push_back(header.device_ms);
    answers += !unanswered.empty() && unanswered.front().first <= header.seq ? 1 : 0;
    for (; !unanswered.empty() && unanswered.front().first <= header.seq; unanswered.pop_front()) {
      result["latency_ms"].push_back(unanswered.front().second.milliseconds());
    }
  }
  result["answers"] = answers;
  result["frames_per_second"] =
      1000 * static_cast<double>(result["host_ms"].size()) / clock.milliseconds();
  result["megabits_per_second"] =
      8e-3 * static_cast<double>(client.received_bytes - bytes_before) / clock.milliseconds();
  return result;
}

glm::dvec2 find_easel(Client& client, double radius) {
  for (int turn = 0; turn < 400; ++turn) {
    const glm::dvec2 centre =
        glm::dvec2(640, 360) + glm::rotate(glm::dvec2(12 * std::sqrt(turn), 0), 2.4 * turn);
    std::set<json> objects;
    for (int i = 0; i < 24; ++i) {
      const glm::dvec2 point = centre + glm::rotate(glm::dvec2(radius, 0), glm::radians(15.0 * i));
      client.send({{"type", "pick"}, {"id", i}, {"x", point.x}, {"y", point.y}});
    }
    for (int i = 0; i < 24; ++i) {
      const json picked = client.text();
      objects.insert(picked["sculptable"] == true ? picked["object"] : json());
    }
    if (objects.size() == 1 && !objects.begin()->is_null()) return centre;
  }
  throw Error("no sculptable object fills {} pixels of the view", 2 * radius);
}

json sculpt(Client& client, glm::dvec2 centre, double seconds, int inputs_per_stroke) {
  // It raises and lowers in turn, or a long run would end on a wall and not on the model.
  json result = drive(client, seconds, [&](int i) -> json {
    if (i % inputs_per_stroke == 0) {
      if (i > 0) client.input({{"type", "stroke_end"}});
      client.input(
          {{"type", "stroke_begin"}, {"brush", {{"invert", i / inputs_per_stroke % 2 == 1}}}});
    }
    const double radius = 85 + 15 * std::sin(0.05 * i);
    const double angle = i * pixels_per_input / 70;
    return {{"type", "stroke_move"},
            {"points",
             {{{"x", centre.x + radius * std::cos(angle)},
               {"y", centre.y + radius * std::sin(angle)}}}}};
  });
  client.frame_for(client.input({{"type", "stroke_end"}}));
  return result;
}

}  // namespace burin::bench
