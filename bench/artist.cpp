#include "bench/artist.hpp"

#include <deque>
#include <glm/gtx/rotate_vector.hpp>

#include "base/error.hpp"
#include "base/stopwatch.hpp"

namespace burin::bench {
namespace {

using nlohmann::json;
using support::Client;

constexpr double input_period_ms = 1000.0 / 60;
/// Each sample of the stroke is further on than the default brush's spacing, so each has a dab.
constexpr double pixels_per_input = 10;
constexpr glm::dvec2 view_size{1280, 720};

/// The object under each point, or null where there is none to sculpt.
std::vector<json> objects_at(Client& client, int count, const PenPath& point_at) {
  for (int i = 0; i < count; ++i)
    client.send({{"type", "pick"}, {"id", i}, {"x", point_at(i).x}, {"y", point_at(i).y}});
  std::vector<json> objects;
  for (int i = 0; i < count; ++i) {
    const json picked = client.text();
    objects.push_back(picked["sculptable"] == true ? picked["object"] : json());
  }
  return objects;
}

std::optional<PenPath> find_circle(Client& client) {
  for (int turn = 0; turn < 400; ++turn) {
    const glm::dvec2 centre =
        view_size / 2.0 + glm::rotate(glm::dvec2(12 * std::sqrt(turn), 0), 2.4 * turn);
    const std::vector<json> objects = objects_at(client, 24, [&](int i) {
      return centre + glm::rotate(glm::dvec2(100, 0), glm::radians(15.0 * i));
    });
    if (objects[0].is_null() || std::ranges::count(objects, objects[0]) < std::ssize(objects))
      continue;
    return [centre](int i) {
      return centre +
             glm::rotate(glm::dvec2(85 + 15 * std::sin(0.05 * i), 0), i * pixels_per_input / 70);
    };
  }
  return std::nullopt;
}

PenPath find_row(Client& client) {
  glm::dvec2 start(0);
  int longest = 0;
  for (int y = 0; y < view_size.y; y += 10) {
    const auto point_at = [y](int i) { return glm::dvec2(i * pixels_per_input, y); };
    const std::vector<json> objects =
        objects_at(client, static_cast<int>(view_size.x / pixels_per_input), point_at);
    for (int i = 0, length = 0; i < std::ssize(objects); ++i) {
      length = objects[i].is_null() ? 0 : length + 1;
      if (length > longest) std::tie(longest, start) = std::pair(length, point_at(i + 1 - length));
    }
  }
  if (longest < 10) throw Error("no sculptable object fills 100 pixels of the view");
  return [start, steps = longest - 1](int i) {
    return start + glm::dvec2(pixels_per_input * std::abs(i % (2 * steps) - steps), 0);
  };
}

}  // namespace

json settle(Client& client) {
  json welcome = client.hello(static_cast<int>(view_size.x), static_cast<int>(view_size.y));
  while (client.frame().header.samples < 2) {
  }
  return welcome;
}

json drive(Client& client, double seconds, const std::function<json(int)>& input,
           const std::function<void(const protocol::Frame&)>& on_frame) {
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
    if (on_frame) on_frame(std::get<protocol::Frame>(*message));
    const protocol::FrameHeader& header = std::get<protocol::Frame>(*message).header;
    result["host_ms"].push_back(header.host_ms);
    result["device_ms"].push_back(header.device_ms);
    answers += !unanswered.empty() && unanswered.front().first <= header.seq ? 1 : 0;
    for (; !unanswered.empty() && unanswered.front().first <= header.seq; unanswered.pop_front()) {
      result["latency_ms"].push_back(unanswered.front().second.milliseconds());
      result["is_path_traced"].push_back(!header.is_preview);
    }
  }
  result["answers"] = answers;
  result["frames_per_second"] =
      1000 * static_cast<double>(result["host_ms"].size()) / clock.milliseconds();
  result["megabits_per_second"] =
      8e-3 * static_cast<double>(client.received_bytes - bytes_before) / clock.milliseconds();
  return result;
}

PenPath find_pen_path(Client& client) {
  const std::optional<PenPath> circle = find_circle(client);
  return circle ? *circle : find_row(client);
}

json sculpt(Client& client, const PenPath& path, double seconds, int inputs_per_stroke) {
  // It raises and lowers in turn, or a long run would end on a wall and not on the model.
  json result = drive(client, seconds, [&](int i) -> json {
    if (i % inputs_per_stroke == 0) {
      if (i > 0) client.input({{"type", "stroke_end"}});
      client.input(
          {{"type", "stroke_begin"}, {"brush", {{"invert", i / inputs_per_stroke % 2 == 1}}}});
    }
    return {{"type", "stroke_move"}, {"points", {{{"x", path(i).x}, {"y", path(i).y}}}}};
  });
  client.frame_for(client.input({{"type", "stroke_end"}}));
  return result;
}

}  // namespace burin::bench
