#pragma once

#include "server/api/access.hpp"
#include "server/exchange/importer.hpp"
#include "server/stream/devices.hpp"
#include "server/stream/projects.hpp"

namespace burin::api {

struct ServiceOptions {
  std::filesystem::path data;
  AccessOptions access;
  stream::StreamOptions stream;
  sculpt::Overrides overrides;
  exchange::ImportOptions imports;
};

/// What the routes work on. Any thread may use each.
struct Services {
  explicit Services(const ServiceOptions& options)
      : projects(options.data, options.overrides),
        uploads(options.data / "uploads"),
        importer(options.imports),
        access(options.data, projects.library(), options.access),
        devices(options.stream) {}

  stream::Projects projects;  ///< It comes first, as it locks the folder.
  exchange::Uploads uploads;
  exchange::Importer importer;
  Access access;
  stream::Devices devices;
};

}  // namespace burin::api
