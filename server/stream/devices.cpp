#include "server/stream/devices.hpp"

#include "base/limits.hpp"

namespace burin::stream {

Devices::Devices(const StreamOptions& options) {
  schedulers_.emplace_back(options, metrics_);
  for (const std::string& selector : options.more_devices) {
    StreamOptions own = options;
    own.device.selector = selector;
    schedulers_.emplace_back(own, metrics_);
  }
}

std::shared_ptr<Inbox> Devices::join(std::shared_ptr<Studio> studio, Visitor visitor,
                                     protocol::Right right, bool is_limited,
                                     std::weak_ptr<Link> link) {
  const std::lock_guard lock(mutex_);
  Scheduler* best = &first();
  Scheduler::Load its_load{.clients = SIZE_MAX};
  std::size_t namesakes = 0;
  for (Scheduler& scheduler : schedulers_) {
    const Scheduler::Load load = scheduler.load(*studio, visitor.name);
    namesakes += load.namesakes;
    if (load.has_studio || (!its_load.has_studio && load.clients < its_load.clients)) {
      best = &scheduler;
      its_load = load;
    }
  }
  if (its_load.clients >= limits::viewers)
    throw Busy("the server has {} viewers already; try again later", limits::viewers);
  if (is_limited && static_cast<double>(namesakes) >= limits::fair_share * limits::viewers)
    throw Busy("{} has {} views open already; close one", visitor.name, namesakes);
  visitor.id = ++last_id_;
  return best->join(std::move(studio), std::move(visitor), right, std::move(link));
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

}  // namespace burin::stream
