#pragma once

#include "server/api/access.hpp"
#include "server/exchange/importer.hpp"
#include "server/jobs/local_executor.hpp"
#include "server/jobs/slurm_executor.hpp"
#include "server/stream/devices.hpp"
#include "server/stream/projects.hpp"

namespace burin::api {

struct ServiceOptions {
  std::filesystem::path data;
  AccessOptions access;
  stream::StreamOptions stream;
  sculpt::Overrides overrides;
  exchange::ImportOptions imports;
  jobs::QueueOptions jobs;
  std::optional<jobs::SlurmOptions> slurm;  ///< Without these, jobs run on this machine.
};

/// What the routes work on. Any thread may use each.
class Services {
 public:
  explicit Services(const ServiceOptions& options);

  /// Ends the work of jobs and devices. No other thread may be using them.
  void stop();

  stream::Projects projects;  ///< It comes first, as it locks the folder.
  exchange::Uploads uploads;
  exchange::Importer importer;
  Access access;
  stream::Devices devices;
  jobs::Queue jobs;

 private:
  std::list<jobs::LocalExecutor> local_executors_;
  std::optional<jobs::SlurmExecutor> slurm_executor_;
};

}  // namespace burin::api
