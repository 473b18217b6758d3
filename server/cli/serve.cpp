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

/// Tells one file from another, and from itself once it has changed.
std::string fingerprint(const std::string& scene) {
  std::error_code error;
  const auto changed = fs::last_write_time(scene, error);
  return error ? ""
               : fmt::format("{} {}", changed.time_since_epoch().count(),
                             fs::weakly_canonical(scene, error).string());
}

/// The default device, and the other discrete GPUs if it is one. One GPU may be listed once for
/// each of its drivers, so the rest must be like the first.
std::vector<std::string> best_devices() {
  const std::vector<tracer::DeviceInfo> all = tracer::list_devices();
  const tracer::DeviceInfo& best = tracer::choose_device(all, {});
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

/// Imports the scene unless its project is stored already.
std::shared_ptr<projects::OpenProject> open_served(projects::ProjectRegistry& projects,
                                                   const std::string& scene) {
  const std::string id = scene_stem(scene);
  projects.set_served(id);
  store::Library& library = projects.library();
  if (!library.has(id)) {
    std::optional<sculpt::Document> archived = read_archive(scene);
    const auto document = std::make_shared<const sculpt::Document>(
        archived ? std::move(*archived) : sculpt::make_document(load_scene(scene)));
    // What cannot be shown must not be stored, or the next start would resume it.
    const geometry::PreparedScene checked(flatten(*document), geometry::Method::exact);
    library.add(id, document,
                [&](store::ProjectFile& file) { file.set_note("source", fingerprint(scene)); });
  } else if (library.find(id)->note("source") == fingerprint(scene)) {
    spdlog::info("resuming project {}", in_quotes(id));
  } else {
    spdlog::warn(
        "resuming project {}, which was not imported from {} as it is now; to start anew, delete "
        "the project on the start page, or rename the file",
        in_quotes(id), scene);
  }
  std::shared_ptr<projects::OpenProject> open_project = projects.open(id);
  log_warnings(open_project->description()->at("warnings"));
  return open_project;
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
       .slurm = slurm_options(options)});
  for (const auto& [id, file] : services.projects.library().all()) {
    if (const std::optional<std::string> fault = file->summary().fault) spdlog::warn("{}", *fault);
  }
  try {
    services.devices.first().warm_up(open_served(
        services.projects, options.common.scene.empty() ? "example:demo" : options.common.scene));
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
