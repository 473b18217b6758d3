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
};

/// What the routes work on. Any thread may use each.
class Services {
 public:
  explicit Services(const ServiceOptions& options);

  /// Ends the work of jobs and devices. No other thread may be using them.
  void stop();

  projects::ProjectRegistry projects;  ///< It comes first, as it locks the folder.
  imports::Uploads uploads;
  imports::Importer importer;
  Access access;
  scheduling::Devices devices;
  jobs::Queue jobs;

 private:
  std::list<jobs::LocalExecutor> local_executors_;
  std::optional<jobs::SlurmExecutor> slurm_executor_;
};

}  // namespace burin::api
