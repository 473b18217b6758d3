#pragma once

#include <memory>
#include <string>

#include "renderer/gpu/device_info.hpp"
#include "server/stream/link.hpp"

namespace burin::stream {

class Studio;

struct StreamOptions {
  gpu::DeviceOptions device;
  double frame_ms = 20;  ///< The time that a stroke's frame may take; 0 keeps full quality.
  std::string version;   ///< For the welcome.
};

/// The thread that owns a device. It applies the clients' inputs to their projects, and gives their
/// viewers the device in short slices: strokes first, then cameras, then convergence, and in turn
/// within each class. It replaces a lost device.
class Scheduler {
 public:
  /// Returns once the device is open, and ready for `first` if that is given.
  Scheduler(const StreamOptions& options, Studio* first);
  /// Applies the inputs that it has, and ends the open strokes.
  ~Scheduler();
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;

  /// A new client's inbox, or null if there are limits::viewers already. Any thread may call it.
  std::shared_ptr<Inbox> join(std::shared_ptr<Studio> studio, std::weak_ptr<Link> link);

  /// Loses the device before the next slice, so that recovery can be tested.
  void simulate_device_loss();

 private:
  class Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace burin::stream
