#pragma once

#include "server/api/access.hpp"
#include "server/import/importer.hpp"
#include "server/jobs/local_executor.hpp"
#include "server/jobs/slurm_executor.hpp"
#include "server/projects/project_registry.hpp"
#include "server/scheduling/devices.hpp"

namespace burin::api {

struct ServiceOptions {
  std::filesystem::path data;
  AccessOptions access;
  scheduling::SchedulerOptions scheduler;
  sculpt::Overrides overrides;
  imports::ImportOptions imports;
  jobs::QueueOptions jobs;
  std::optional<jobs::SlurmOptions> slurm;  ///< Without these, jobs run on this machine.
  std::uint64_t memory_bytes = 0;           ///< 0 takes MemoryBudget's default.
  std::uint64_t quota_bytes = 0;  ///< For those who have none of their own; 0 is no limit.
};

class OverQuota : public Error {
 public:
  using Error::Error;
};

/// What the routes work on. Any thread may use each.
class Services {
 public:
  explicit Services(const ServiceOptions& options);

  /// Ends the work of jobs and devices. No other thread may be using them.
  void stop();

  /// Housekeeping, to be done now and then. It may wait for the disk.
  void tidy();

  /// What each person's projects, bin and jobs take of the disk.
  std::map<std::string, std::uint64_t> disk_use();
  std::uint64_t quota_of(const store::Person& person) const;
  /// Throws OverQuota unless the person may take this much more.
  void check_quota(const std::string& name, std::uint64_t bytes);

  projects::ProjectRegistry projects;  ///< It comes first, as it locks the folder.
  imports::Uploads uploads;
  imports::Importer importer;
  MemoryBudget memory;
  jobs::Queue jobs;

 private:
  void apply(const store::Departure& departure);
  /// Stores what departures have changed, and then forgets them.
  void settle_departures();

  std::uint64_t quota_bytes_;
  std::atomic<std::int64_t> applied_departure_ = 0;
  std::int64_t settled_departure_ = 0;
  WakeEvent departed_;

 public:
  Access access;
  scheduling::Devices devices;

 private:
  std::jthread settling_;
  std::list<jobs::LocalExecutor> local_executors_;
  std::optional<jobs::SlurmExecutor> slurm_executor_;
};

}  // namespace burin::api
