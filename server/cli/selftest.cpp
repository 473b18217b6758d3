#include <nlohmann/json.hpp>

#include "base/stopwatch.hpp"
#include "renderer/formats/file.hpp"
#include "server/api/constants.hpp"
#include "server/cli/commands.hpp"
#include "server/selftest/checks.hpp"
#include "server/selftest/scenes.hpp"
#include "server/selftest/speed.hpp"

namespace burin::cli {
namespace {

using tracer::Traversal;

std::vector<Traversal> traversals_of(const tracer::DeviceInfo& device) {
  if (device.kind == tracer::DeviceKind::cpu) return {Traversal::native};
  if (device.has_ray_query) return {Traversal::hardware, Traversal::compute};
  return {Traversal::compute};
}

/// Beside Tables 1 and 2 of Hoetzlein 2025, and the overall rate that its text gives.
nlohmann::json print_speed(const selftest::Speed& speed) {
  const auto row = [](const char* name, const std::string& ours, const char* paper) {
    fmt::print("  {:<30}{:<22}{}\n", name, ours, paper);
  };
  const auto millions = [](double rate) { return fmt::format("{:.1f} million", rate / 1e6); };
  row("", "here", "the paper, on an RTX 4090");
  row("camera rays a second", millions(speed.camera_rays_per_second), "230 to 330 million");
  row("rays of paths a second", millions(speed.path_rays_per_second), "80 to 400 million");
  row("edit to 256x256 frame", fmt::format("{:.1f} ms", speed.edit_ms), "14.2 ms");
  return {{"camera_rays_per_second", speed.camera_rays_per_second},
          {"path_rays_per_second", speed.path_rays_per_second},
          {"edit_ms", speed.edit_ms}};
}

/// Prints as it goes, so that a crash of the driver shows where it came.
nlohmann::json test_traversal(const tracer::DeviceOptions& options,
                              const selftest::Checker& checker, const scene::Scene& ball) {
  nlohmann::json run{{"traversal", to_string(options.traversal)}, {"passed", true}};
  try {
    std::fflush(stdout);
    const std::shared_ptr<tracer::Engine> engine = tracer::open_engine(options);
    for (const selftest::Check& check : checker.check(engine)) {
      fmt::print("  {:<30}{:<22}off by {:.3f}%, of {:.3f}% allowed\n", check.name,
                 check.passes() ? "right" : "WRONG", 100 * check.error, 100 * check.limit);
      run["checks"].push_back({{"name", check.name},
                               {"error", check.error},
                               {"limit", check.limit},
                               {"passed", check.passes()}});
      if (!check.passes()) run["passed"] = false;
    }
    std::fflush(stdout);
    run["speed"] = print_speed(selftest::measure_speed(engine, ball));
  } catch (const Error& error) {
    fmt::print("  FAILED: {}\n", error.what());
    run.update({{"passed", false}, {"error", error.what()}});
  }
  return run;
}

}  // namespace

void run_selftest(const SelftestOptions& options) {
  require_writable(options.output);
  const Stopwatch stopwatch;
  std::vector<tracer::DeviceInfo> all = tracer::list_devices();
  const std::string warning = tracer::unused_gpu_warning(all);
  if (!warning.empty()) fmt::print("Warning: {}.\n", warning);
  if (!options.device.empty()) all = {tracer::choose_device(all, {.selector = options.device})};

  const selftest::Checker checker;
  const scene::Scene ball = selftest::rough_ball(selftest::paper_map_side);
  nlohmann::json report{{"version", api::build_version()},
                        {"warning", warning.empty() ? nlohmann::json() : nlohmann::json(warning)}};
  bool passed = true;
  for (const tracer::DeviceInfo& device : all) {
    nlohmann::json entry{{"name", device.name},
                         {"kind", to_string(device.kind)},
                         {"driver", device.driver},
                         {"memory_bytes", device.memory_bytes},
                         {"runs", nlohmann::json::array()}};
    if (!device.lacks.empty()) {
      fmt::print("{} is not tested, since it lacks {}\n", device.name, device.lacks);
      entry["lacks"] = device.lacks;
    }
    for (const Traversal traversal : traversals_of(device)) {
      if (!device.lacks.empty()) break;
      fmt::print("{} ({}), {} traversal\n", device.name, device.driver, to_string(traversal));
      entry["runs"].push_back(test_traversal(
          {.selector = std::to_string(device.index), .traversal = traversal}, checker, ball));
      passed = passed && entry["runs"].back()["passed"] == true;
    }
    report["devices"].push_back(std::move(entry));
  }
  report.update({{"passed", passed}, {"seconds", stopwatch.milliseconds() / 1000}});
  formats::write_file(options.output, dump_json(report) + "\n");
  fmt::print("Wrote {}\n", options.output);
  std::fflush(stdout);
  if (!passed) throw Error("a device failed the test; attach {} to a bug report", options.output);
}

}  // namespace burin::cli
