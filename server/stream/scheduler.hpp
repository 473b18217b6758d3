#pragma once

#include <future>
#include <memory>

#include "renderer/tracer/device.hpp"
#include "server/stream/link.hpp"
#include "server/stream/metrics.hpp"

namespace burin::stream {

class Studio;

struct StreamOptions {
  tracer::DeviceOptions device;
  double frame_ms = 20;  ///< The time that a stroke's frame may take; 0 keeps full quality.
  std::string version;   ///< For the welcome.
  std::vector<std::string> more_devices;  ///< Selectors, with the same options otherwise.
};

/// The thread that owns one device. It applies the clients' inputs to their projects, and gives
/// their viewers the device in short slices, as a FairQueue orders them. It replaces a lost device.
class Scheduler {
 public:
  /// Returns once the device is open.
  Scheduler(const StreamOptions& options, Metrics& metrics);
  /// Applies the inputs that it has, and ends the open strokes.
  ~Scheduler();
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;

  // Any thread may call these.

  /// Compiles a project's shaders ahead of its first viewer. Throws an Error if it does not fit.
  void warm_up(const std::shared_ptr<Studio>& studio);
  /// A new client's inbox.
  std::shared_ptr<Inbox> join(std::shared_ptr<Studio> studio, Visitor visitor,
                              protocol::Right right, std::weak_ptr<Link> link);

  struct Load {
    bool has_studio = false;
    std::size_t clients = 0;
    std::size_t namesakes = 0;  ///< Clients with this name.
  };
  Load load(const Studio& studio, const std::string& name) const;
  std::future<DeviceStatus> status();
  /// The milliseconds for which other work may take the device now; 0 while viewers need it.
  double spare_ms() const;
  /// How often a lack of device memory has begun.
  int shortages() const;

  /// Loses the device before the next slice, so that recovery can be tested.
  void simulate_device_loss();

 private:
  class Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace burin::stream
