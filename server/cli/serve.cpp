#include <spdlog/spdlog.h>

#include <csignal>
#include <cstdio>
#include <nlohmann/json.hpp>

#include "base/digest.hpp"
#include "server/api/constants.hpp"
#include "server/api/services.hpp"
#include "server/cli/commands.hpp"
#include "server/net/listener.hpp"

namespace burin::cli {
namespace {

namespace fs = std::filesystem;

/// The default device, and the other discrete GPUs if it is one. One GPU may be listed once for
/// each of its drivers, so the rest must be like the first.
std::vector<std::string> best_devices() {
  const std::vector<tracer::DeviceInfo> all = tracer::list_devices();
  const tracer::DeviceInfo best = tracer::choose_device(all, {});
  std::vector<std::string> uuids{best.uuid};
  for (const tracer::DeviceInfo& device : all) {
    if (device.kind == tracer::DeviceKind::discrete && device.lacks.empty() &&
        device.driver == best.driver && std::ranges::count(uuids, device.uuid) == 0)
      uuids.push_back(device.uuid);
  }
  return uuids.size() == 1 ? std::vector<std::string>{""} : uuids;
}

std::optional<jobs::SlurmOptions> slurm_options(const ServeOptions& options) {
  if (options.executor != ServeOptions::slurm) return std::nullopt;
  return {{options.slurm_program.empty() ? fs::read_symlink("/proc/self/exe").string()
                                         : options.slurm_program,
           options.slurm_options}};
}

}  // namespace

void serve(const ServeOptions& options) {
  // Neither a reader of the log that goes away nor a file size limit may take the work with it.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  scheduling::SchedulerOptions scheduler{.device = options.common.device,
                                         .version = api::build_version()};
  scheduler.frame_ms = options.frame_ms.value_or(scheduler.frame_ms);
  scheduler.device.cache_folder = fs::path(options.data) / "cache";
  const std::vector<std::string> devices =
      options.devices.empty() ? best_devices() : options.devices;
  scheduler.device.selector = devices.front();
  scheduler.more_devices.assign(devices.begin() + 1, devices.end());
  const std::string token = options.token.empty() ? random_token() : options.token;

  net::Listener listener(options.listen);
  api::Services services(
      {.data = options.data,
       .access = {token, listener.port(), listener.is_loopback(), options.hosts},
       .scheduler = scheduler,
       .overrides = options.overrides,
       .jobs = {options.job_folder, options.job_days.value_or(jobs::QueueOptions().days)},
       .slurm = slurm_options(options),
       .memory_bytes = options.memory_mib.value_or(0) * limits::mebibyte,
       .quota_bytes = options.quota_mib.value_or(0) * limits::mebibyte});
  for (const auto& [id, file] : services.projects.library().all()) {
    if (const std::optional<std::string> fault = file->summary().fault) spdlog::warn("{}", *fault);
  }
  try {
    if (const auto served = open_served(services.projects, options.common.scene))
      services.devices.first().warm_up(served);
  } catch (const Error& error) {
    // Nobody asked for the demo, and the other projects may be sound.
    if (!options.common.scene.empty()) throw;
    spdlog::warn("the demo cannot be opened: {}", error.what());
  }
  if (!listener.is_loopback() && options.listen.tls_certificate.empty() &&
      options.listen.proxies.empty()) {
    spdlog::warn(
        "listening beyond this machine without TLS: tokens and pictures travel in the clear; pass "
        "--tls-cert and --tls-key, or put a proxy in front");
  }
  spdlog::info("projects are kept in {}", options.data);
  listener.run(services, [&] {
    fmt::print("Burin is at {}\n", listener.url(token));
    std::fflush(stdout);
  });
  services.stop();
  const std::vector<std::string> faults = services.projects.flush();
  if (!faults.empty()) throw Error("{}", fmt::join(faults, "; "));
}

}  // namespace burin::cli
