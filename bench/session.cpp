// Probes of the server with one client.
#include <poll.h>
#include <unistd.h>

#include <fstream>
#include <glm/gtx/rotate_vector.hpp>

#include "base/stopwatch.hpp"
#include "bench/artist.hpp"
#include "bench/probes.hpp"
#include "renderer/formats/file.hpp"

namespace burin::bench {
namespace {

using nlohmann::json;
using support::Client;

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

/// An orbit's input number `step`. At 60 a second, it turns 69 degrees in each.
json orbit_input(const json& camera, std::int64_t step) {
  const auto vector = [&](const char* key) {
    return glm::dvec3(camera[key][0], camera[key][1], camera[key][2]);
  };
  const glm::dvec3 eye = vector("target") + glm::rotateY(vector("position") - vector("target"),
                                                         0.02 * static_cast<double>(step));
  return {{"type", "camera"}, {"position", {eye.x, eye.y, eye.z}}, {"target", camera["target"]}};
}

}  // namespace

json time_stroke(int port, double seconds, int inputs_per_stroke) {
  Client client(port, socket_target);
  settle(client);
  return sculpt(client, find_pen_path(client), seconds, inputs_per_stroke);
}

json scribble(int port, int strokes, double width) {
  Client client(port, socket_target);
  client.hello(256, 256);
  for (int i = 0; i < strokes; ++i) {
    client.input({{"type", "stroke_begin"}, {"brush", {{"radius", 8}, {"invert", i % 2 == 1}}}});
    client.input(
        {{"type", "stroke_move"},
         {"points", {{{"x", 128 - width / 2}, {"y", 128}}, {{"x", 128 + width / 2}, {"y", 128}}}}});
    client.wait_until_saved(client.input({{"type", "stroke_end"}}));
  }
  return strokes;
}

json press_large_dab(int port, const std::string& project) {
  Client client(port, fmt::format("{}&project={}", socket_target, project));
  client.hello(256, 256);
  client.frame_for(0);
  client.input({{"type", "stroke_begin"}, {"brush", {{"radius", 400}}}});
  client.input({{"type", "stroke_move"}, {"points", {{{"x", 128}, {"y", 128}}}}});
  for (const char* type : {"stroke_end", "undo"})
    client.wait_until_saved(client.input({{"type", type}}));
  return project;
}

json stroke_until_told(int port) {
  Client client(port, socket_target);
  settle(client);
  const PenPath path = find_pen_path(client);
  std::fputs("ready\n", stderr);
  json latencies = json::array();
  for (pollfd input{.fd = STDIN_FILENO, .events = POLLIN}; poll(&input, 1, 0) == 0;) {
    const json more = sculpt(client, path, 2, 240)["latency_ms"];
    latencies.insert(latencies.end(), more.begin(), more.end());
  }
  return latencies;
}

json watch_view(int port, double seconds) {
  Client client(port, socket_target);
  client.hello(1280, 720);
  for (const Stopwatch watching; watching.milliseconds() < 1000 * seconds;)
    client.receive(std::chrono::milliseconds(100));
  return client.received_bytes;
}

json time_orbit(int port, double seconds) {
  Client client(port, socket_target);
  const json camera = settle(client)["camera"];
  return drive(client, seconds, [&](int i) { return orbit_input(camera, i + 1); });
}

json record_orbit(int port, const std::string& folder) {
  constexpr int steps = 78;
  int files = 0;
  const auto keep = [&](const protocol::Frame& frame) {
    std::string file = fmt::format("{}/{}.jpg", folder, files++);
    formats::write_file(file, frame.jpeg);
    return file;
  };
  const auto converge = [&](Client& client, const protocol::Frame& first) {
    json frames{{{"file", keep(first)}, {"ms", 0}}};
    const Stopwatch clock;
    for (protocol::Frame frame = first; !frame.header.final;) {
      frame = client.frame();
      frames.push_back({{"file", keep(frame)}, {"ms", clock.milliseconds()}});
    }
    return frames;
  };

  Client client(port, socket_target);
  const json camera = settle(client)["camera"];
  client.frame_for(0, true);
  protocol::Frame halfway;
  protocol::Frame last;
  json result = drive(
      client, (steps + 0.5) / 60, [&](int i) { return orbit_input(camera, i + 1); },
      [&](const protocol::Frame& frame) {
        if (halfway.header.seq < steps / 2) halfway = frame;
        last = frame;
      });
  result["after_orbit"] = converge(client, last);
  result["middle"] = keep(halfway);
  result["middle_camera"] = orbit_input(camera, halfway.header.seq);
  result["end_camera"] = orbit_input(camera, steps);

  // A change of size leaves the server no picture to keep.
  client.frame_for(client.input({{"type", "resize"}, {"width", 16}, {"height", 16}}));
  result["from_nothing"] =
      converge(client, client.frame_for(client.input({{"type", "resize"},
                                                      {"width", last.header.view_width},
                                                      {"height", last.header.view_height}})));
  return result;
}

json time_slider(int port, int layer) {
  Client client(port, socket_target);
  settle(client);
  json times;
  for (int step = 0; step < 48; ++step) {
    const Stopwatch stopwatch;
    const std::int64_t seq = client.input({{"type", "layer_set"},
                                           {"layer", layer},
                                           {"fill", {{"size", 0.5 + 0.01 * step}}},
                                           {"continues", true}});
    protocol::Frame frame = client.frame_for(seq);
    times["dragging_ms"].push_back(stopwatch.milliseconds());
    if (step % 24 < 23) continue;
    while (frame.header.samples < 2) frame = client.frame();
    times["release_ms"].push_back(stopwatch.milliseconds());
  }
  return times;
}

json watch_idle(int port, int server_process) {
  Client client(port, socket_target);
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
