#include "server/api/services.hpp"

namespace burin::api {

Services::Services(const ServiceOptions& options)
    : projects(options.data, options.overrides),
      uploads(options.data / "uploads"),
      importer(options.imports),
      access(options.data, projects.library(), options.access),
      devices(options.scheduler),
      jobs(options.data, options.jobs) {
  if (options.slurm) {
    slurm_executor_.emplace(jobs, *options.slurm);
    return;
  }
  const tracer::DeviceOptions& device = options.scheduler.device;
  for (const scheduling::Scheduler& scheduler : devices.all()) {
    const std::size_t index = local_executors_.size();
    const std::string& selector =
        index == 0 ? device.selector : options.scheduler.more_devices[index - 1];
    std::vector<std::string> flags{"--traversal", to_string(device.traversal)};
    if (!selector.empty()) flags.push_back("--device=" + selector);
    if (device.threads > 0) flags.push_back(fmt::format("--threads={}", device.threads));
    if (device.memory_limit_bytes > 0)
      flags.push_back(
          fmt::format("--device-memory={}", device.memory_limit_bytes / limits::mebibyte));
    local_executors_.emplace_back(jobs, options.imports.program, flags, [&scheduler] {
      return jobs::SpareTime{scheduler.spare_ms(), scheduler.shortages()};
    });
  }
}

void Services::stop() {
  slurm_executor_.reset();
  local_executors_.clear();
  devices.stop();
}

}  // namespace burin::api
