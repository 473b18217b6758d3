// What an administrator sees of the server.
#include "base/machine.hpp"
#include "server/api/call.hpp"
#include "server/store/disk_reserve.hpp"

namespace burin::api {
namespace {

using nlohmann::json;

json describe_device(const scheduling::DeviceStatus& device) {
  json projects = json::array();
  for (const scheduling::ProjectStatus& loaded : device.projects) {
    json viewers = json::array();
    for (const clients::ClientStatus& viewer : loaded.viewers) {
      viewers.push_back({{"id", viewer.id},
                         {"name", viewer.name},
                         {"address", viewer.address},
                         {"right", to_string(viewer.right)},
                         {"width", viewer.size.x},
                         {"height", viewer.size.y},
                         {"seconds", std::round(viewer.seconds)},
                         {"frames", viewer.frames},
                         {"device_ms", std::round(viewer.device_ms)},
                         {"queued_inputs", viewer.queued_inputs},
                         {"sculpting", viewer.is_sculpting}});
    }
    projects.push_back(
        {{"id", loaded.project},
         {"name", loaded.name},
         {"device_bytes", loaded.device_bytes},
         {"unsaved", loaded.unsaved},
         {"storage_fault", loaded.storage_fault ? json(*loaded.storage_fault) : json()},
         {"viewers", viewers}});
  }
  return {{"name", device.name},
          {"traversal", device.traversal},
          {"answers", device.answers},
          {"warning", device.warning.empty() ? json() : json(device.warning)},
          {"used_bytes", device.used_bytes},
          {"memory_bytes", device.memory_bytes},
          {"busy_ms", std::round(device.busy_ms)},
          {"projects", projects}};
}

/// A project that nobody views is on no device. If it cannot be saved, it counts for the first.
std::vector<scheduling::DeviceStatus> status_of_devices(Services& services) {
  std::vector<scheduling::DeviceStatus> devices = services.devices.status();
  for (const auto& project : services.projects.all_open()) {
    const store::Saver::Progress progress = project->saver().progress();
    const auto has_it = [&](const scheduling::DeviceStatus& device) {
      return std::ranges::count(device.projects, project->id(),
                                &scheduling::ProjectStatus::project) > 0;
    };
    if (progress.fault && std::ranges::none_of(devices, has_it))
      devices.front().projects.push_back({project->id(), project->snapshot()->name, 0,
                                          progress.wanted - progress.durable, progress.fault});
  }
  return devices;
}

}  // namespace

Answer get_status(Call& call) {
  json devices = json::array();
  for (const scheduling::DeviceStatus& device : status_of_devices(call.services))
    devices.push_back(describe_device(device));
  const store::DiskSpace disk = store::disk_space(call.services.projects.library().data_folder());
  return json_reply(
      {{"devices", devices},
       {"memory",
        {{"used_bytes", resident_bytes()}, {"budget_bytes", call.services.memory.bytes()}}},
       {"disk", {{"free_bytes", disk.free_bytes}, {"reserve_bytes", disk.reserve_bytes}}}});
}

Answer get_metrics(Call& call) {
  scheduling::Metrics::JobCounts counts;
  for (const std::size_t count : call.services.jobs.count_by_state())
    counts.emplace_back(jobs::state_names[counts.size()], count);
  return Reply{
      .content_type = "text/plain; version=0.0.4; charset=utf-8",
      .body = call.services.devices.metrics().report(status_of_devices(call.services), counts)};
}

}  // namespace burin::api
