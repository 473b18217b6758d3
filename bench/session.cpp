// Probes of the server, as an artist with a 1280 by 720 view who moves at a steady pace and does
// not wait for frames.
#include <unistd.h>

#include <deque>
#include <fstream>
#include <glm/gtx/rotate_vector.hpp>
#include <set>

#include "base/stopwatch.hpp"
#include "bench/probes.hpp"
#include "tests/support/client.hpp"

namespace burin::bench {
namespace {

using nlohmann::json;
using support::Client;

constexpr const char* target = "/ws?token=bench";
constexpr double input_period_ms = 1000.0 / 60;
/// Each sample of the stroke is further on than the default brush's spacing, so each has a dab.
constexpr double pixels_per_input = 10;

/// Returns the welcome once the view is path traced.
json settle(Client& client) {
  json welcome = client.hello(1280, 720);
  while (client.frame().header.samples < 2) {
  }
  return welcome;
}

/// Sends `input(0)`, `input(1)` and so on at the pace of a screen, and times the frames.
json drive(Client& client, double seconds, const std::function<json(int)>& input) {
  json result;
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
    for (; !unanswered.empty() && unanswered.front().first <= header.seq; unanswered.pop_front()) {
      result["latency_ms"].push_back(unanswered.front().second.milliseconds());
    }
  }
  result["frames_per_second"] =
      1000 * static_cast<double>(result["host_ms"].size()) / clock.milliseconds();
  result["megabits_per_second"] =
      8e-3 * static_cast<double>(client.received_bytes - bytes_before) / clock.milliseconds();
  return result;
}

/// The middle of a circle, as near to that of the view as may be, that lies all on one object.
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

/// User and system time: fields 14 and 15 of /proc/PID/stat.
double processor_seconds(int process) {
  std::ifstream stat(fmt::format("/proc/{}/stat", process));
  std::string skipped;
  for (int field = 1; field < 14; ++field) stat >> skipped;
  double user = 0;
  double system = 0;
  stat >> user >> system;
  return (user + system) / static_cast<double>(sysconf(_SC_CLK_TCK));
}

}  // namespace

json time_stroke(int port, double seconds) {
  Client client(port, target);
  settle(client);
  const glm::dvec2 centre = find_easel(client, 100);
  // It raises and lowers in turn, or a long run would end on a wall and not on the model.
  constexpr int inputs_per_stroke = 240;
  return drive(client, seconds, [&](int i) -> json {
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
}

json time_orbit(int port, double seconds) {
  Client client(port, target);
  const json camera = settle(client)["camera"];
  const auto vector = [&](const char* key) {
    return glm::dvec3(camera[key][0], camera[key][1], camera[key][2]);
  };
  return drive(client, seconds, [&](int i) -> json {
    const glm::dvec3 eye =
        vector("target") + glm::rotateY(vector("position") - vector("target"), 0.02 * (i + 1));
    return {{"type", "camera"}, {"position", {eye.x, eye.y, eye.z}}, {"target", camera["target"]}};
  });
}

json watch_idle(int port, int server_process) {
  Client client(port, target);
  client.hello(1280, 720);
  client.frame_for(0, true);
  const double before = processor_seconds(server_process);
  const Stopwatch clock;
  int frames = 0;
  while (clock.milliseconds() < 5000)
    frames += client.receive(std::chrono::milliseconds(500)) ? 1 : 0;
  return {
      {"frames", frames},
      {"core_share", 1000 * (processor_seconds(server_process) - before) / clock.milliseconds()}};
}

}  // namespace burin::bench
