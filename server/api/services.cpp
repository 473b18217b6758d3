#include "server/api/services.hpp"

#include <spdlog/spdlog.h>

#include <ctime>

#include "server/store/disk_reserve.hpp"

namespace burin::api {

Services::Services(const ServiceOptions& options)
    : projects(options.data, options.overrides),
      uploads(options.data / "uploads"),
      importer(options.imports),
      memory(options.memory_bytes > 0 ? options.memory_bytes : MemoryBudget::default_bytes(),
             [this] { return projects.shed(); }),
      jobs(options.data, options.jobs,
           [this](const std::string& name, std::uint64_t bytes) { check_quota(name, bytes); }),
      quota_bytes_(options.quota_bytes),
      access(options.data, projects.library(), options.access,
             [this](const store::Departure& departure) { apply(departure); }),
      devices(options.scheduler),
      settling_([this](const std::stop_token& stop) {
        for (; !stop.stop_requested(); departed_.wait(stop, std::chrono::seconds(30)))
          settle_departures();
        settle_departures();
      }) {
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
      const scheduling::Scheduler::JobSlice slice = scheduler.ask_for_job();
      return jobs::SpareTime{slice.ms, slice.is_contended, scheduler.shortages()};
    });
  }
}

void Services::apply(const store::Departure& departure) {
  for (const auto& file : projects.library().files())
    file->amend_sharing([&](store::Sharing& sharing) { sharing.apply(departure); });
  jobs.disown(departure.name,
              departure.heir.empty() ? std::string(store::administrator) : departure.heir);
  applied_departure_ = departure.id;
  departed_.wake();
}

void Services::settle_departures() {
  const std::int64_t applied = applied_departure_;
  if (applied == settled_departure_) return;
  const std::filesystem::path& data = projects.library().data_folder();
  try {
    for (const auto& file : projects.library().files())
      store::with_room_set_aside(data, [&] { file->store_sharing(); });
    store::with_room_set_aside(data, [&] { jobs.store_disowned(); });
    access.change_people([&](store::People& people) { people.settle(applied); });
    settled_departure_ = applied;
  } catch (const std::exception& error) {
    spdlog::warn("a removal is in force, and will be stored when it can be: {}", error.what());
  }
}

void Services::tidy() {
  projects.close_idle();
  uploads.drop_expired();
  jobs.expire(std::time(nullptr));
  projects.library().expire(std::time(nullptr));
  store::set_room_aside(projects.library().data_folder());
}

std::map<std::string, std::uint64_t> Services::disk_use() {
  std::map<std::string, std::uint64_t> sums = jobs.bytes_by_owner();
  for (const auto& file : projects.library().files())
    sums[file->sharing()->owner] += file->summary().bytes;
  return sums;
}

std::uint64_t Services::quota_of(const store::Person& person) const {
  return person.name == store::administrator ? 0 : person.quota_bytes.value_or(quota_bytes_);
}

void Services::check_quota(const std::string& name, std::uint64_t bytes) {
  for (const store::Person& person : access.people()) {
    const std::uint64_t quota = quota_of(person);
    if (person.name != name || quota == 0) continue;
    const std::uint64_t used = disk_use()[name];
    const auto in_mib = [](std::uint64_t count) {
      return static_cast<double>(count) / limits::mebibyte;
    };
    if (used + bytes > quota)
      throw OverQuota(
          "this would pass the disk quota of {}, who uses {:.2f} of {:.2f} MiB{}; empty the bin, "
          "remove jobs or versions, or ask an admin for more",
          name, in_mib(used), in_mib(quota),
          bytes > 0 ? fmt::format(" and needs {:.2f} more", in_mib(bytes)) : "");
  }
}

void Services::stop() {
  slurm_executor_.reset();
  local_executors_.clear();
  devices.stop();
}

}  // namespace burin::api
