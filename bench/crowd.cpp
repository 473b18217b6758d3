// The load client: many people on one server, on loopback.
#include <fstream>
#include <future>
#include <list>
#include <random>
#include <thread>

#include "base/stopwatch.hpp"
#include "bench/artist.hpp"
#include "bench/probes.hpp"

namespace burin::bench {
namespace {

using nlohmann::json;
using std::chrono::milliseconds;
using support::Client;

constexpr int soak_visitors = 4;

std::string target_for(const std::string& project) {
  return fmt::format("{}&project={}", socket_target, project);
}

/// The second field of /proc/PID/statm, in pages of 4 KiB.
double resident_mebibytes(int process) {
  double size = 0;
  double resident = 0;
  std::ifstream(fmt::format("/proc/{}/statm", process)) >> size >> resident;
  return resident / 256;
}

/// One visit: a stroke that is undone, or a look, and then a farewell or just a cut connection.
void visit(int port, const std::string& project, std::mt19937& random) {
  Client client(port, target_for(project));
  const int side = 96 + static_cast<int>(random() % 160);
  client.hello(side, side);
  client.frame();
  if (random() % 4 == 0) return;
  client.input({{"type", "stroke_begin"}, {"brush", {{"radius", 10}}}});
  client.input(
      {{"type", "stroke_move"},
       {"points", {{{"x", side / 2}, {"y", side / 2}}, {{"x", side / 2 + 20}, {"y", side / 2}}}}});
  client.frame_for(client.input({{"type", "stroke_end"}}));
  const std::int64_t undo = client.input({{"type", "undo"}});
  if (random() % 2 == 0) client.wait_until_saved(undo);
}

}  // namespace

json time_artists(int port, double seconds, const std::vector<std::string>& projects) {
  std::list<Client> clients;
  PenPath path;
  for (const std::string& project : projects) {
    clients.emplace_back(port, target_for(project)).hello(1280, 720);
    clients.back().frame();
    if (clients.size() == 1) path = find_pen_path(clients.back());
  }
  std::vector<std::future<json>> hands;
  for (Client& client : clients)
    hands.push_back(std::async(std::launch::async, [&] { return sculpt(client, path, seconds); }));
  json results;
  for (auto& hand : hands) results.push_back(hand.get());
  return results;
}

json time_with_audience(int port, double seconds, int viewers) {
  Client artist(port, socket_target);
  settle(artist);
  const PenPath path = find_pen_path(artist);
  json result{{"alone", sculpt(artist, path, seconds)}};

  Client stalled(port, socket_target);
  stalled.send({{"type", "hello"}, {"protocol", 1}, {"width", 1280}, {"height", 720}});
  std::list<Client> audience;
  std::atomic<int> frames = 0;
  std::vector<std::jthread> readers;
  while (std::ssize(audience) < viewers) {
    Client& viewer = audience.emplace_back(port, socket_target);
    viewer.hello(1280, 720);
    viewer.frame();
    readers.emplace_back([&](const std::stop_token& stop) {
      while (!stop.stop_requested()) frames += viewer.receive(milliseconds(200)) ? 1 : 0;
    });
  }
  while (artist.receive(milliseconds(0))) {
  }
  frames = 0;
  result["watched"] = sculpt(artist, path, seconds);
  result["audience_frames"] = frames.load();
  return result;
}

json soak(int port, int server_process, double seconds, const std::vector<std::string>& projects) {
  const Stopwatch clock;
  const auto goes_on = [&] { return clock.milliseconds() < 1000 * seconds; };
  std::vector<std::future<int>> visitors;
  visitors.reserve(soak_visitors);
  for (unsigned seed = 0; seed < soak_visitors; ++seed) {
    visitors.push_back(std::async(std::launch::async, [&, seed] {
      std::mt19937 random(seed);
      int visits = 0;
      for (; goes_on(); ++visits) {
        visit(port, projects[random() % projects.size()], random);
        std::this_thread::sleep_for(milliseconds(random() % 1500));
      }
      return visits;
    }));
  }
  json result{{"visits", 0}};
  for (; goes_on(); std::this_thread::sleep_for(std::chrono::seconds(1)))
    result["mebibytes"].push_back(resident_mebibytes(server_process));
  for (auto& visitor : visitors) result["visits"] = result["visits"].get<int>() + visitor.get();
  return result;
}

}  // namespace burin::bench
