#include "server/scheduling/devices.hpp"

#include "base/limits.hpp"

namespace burin::scheduling {

Devices::Devices(const SchedulerOptions& options) {
  schedulers_.emplace_back(options, metrics_);
  for (const std::string& selector : options.more_devices) {
    SchedulerOptions own = options;
    own.device.selector = selector;
    schedulers_.emplace_back(own, metrics_);
  }
}

std::shared_ptr<clients::Inbox> Devices::join(std::shared_ptr<projects::OpenProject> open_project,
                                              clients::ClientIdentity client, protocol::Right right,
                                              bool is_limited,
                                              std::weak_ptr<clients::ClientChannel> channel) {
  const std::lock_guard lock(mutex_);
  Scheduler* best = &first();
  Scheduler::Load its_load{.clients = SIZE_MAX};
  std::size_t namesakes = 0;
  for (Scheduler& scheduler : schedulers_) {
    const Scheduler::Load load = scheduler.load(*open_project, client.name);
    namesakes += load.namesakes;
    if (load.has_project || (!its_load.has_project && load.clients < its_load.clients)) {
      best = &scheduler;
      its_load = load;
    }
  }
  if (its_load.clients >= limits::viewers)
    throw Busy("the server has {} viewers already; try again later", limits::viewers);
  if (is_limited && static_cast<double>(namesakes) >= limits::fair_share * limits::viewers)
    throw Busy("{} has {} views open already; close one", client.name, namesakes);
  client.id = ++last_id_;
  return best->join(std::move(open_project), std::move(client), right, std::move(channel));
}

std::vector<DeviceStatus> Devices::status() {
  std::vector<std::future<DeviceStatus>> asked;
  for (Scheduler& scheduler : schedulers_) asked.push_back(scheduler.status());
  const auto deadline = std::chrono::steady_clock::now() + limits::status_wait;
  std::vector<DeviceStatus> all;
  all.reserve(asked.size());
  for (auto& answer : asked)
    all.push_back(answer.wait_until(deadline) == std::future_status::ready
                      ? answer.get()
                      : DeviceStatus{.answers = false});
  return all;
}

}  // namespace burin::scheduling
