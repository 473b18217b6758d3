#pragma once

#include <atomic>

#include "server/scheduling/fair_queue.hpp"

namespace burin::scheduling {

/// Keeps one device at work for the clients of its projects, a short slice at a time in the order
/// of a FairQueue, and replaces the device when it is lost. It belongs to the scheduler's thread.
class DeviceRunner {
 public:
  using OpenEngine = std::function<std::shared_ptr<tracer::Engine>(const tracer::DeviceOptions&)>;

  /// Opens the device, and puts it in `context`.
  DeviceRunner(tracer::DeviceOptions options, clients::SessionContext& context,
               std::list<ProjectOnDevice>& projects, OpenEngine open_engine = tracer::open_engine);

  /// Returns how soon it needs to be called again. It waits for nothing if `has_inputs`.
  view::Urgency advance(bool has_inputs);
  FairQueue& queue() { return queue_; }
  bool is_tracing() const { return tracing_.has_value(); }

  // Any thread may call these two.
  int shortages() const { return shortages_; }
  void simulate_device_loss() { lose_device_ = true; }

 private:
  /// A frame that has been started on the device, and the device's times before it.
  struct StartedFrame {
    Client client;
    double tracing_ms;
    double uploading_ms;
    view::Urgency urgency;
  };

  /// Takes the frame that the device has ended, if there is one, and notes its times.
  std::optional<StartedFrame> take_traced();
  void finish(const StartedFrame& frame);
  /// Gives the most urgent client one slice, and returns how urgent that was.
  view::Urgency serve_next(bool only_frames);
  void serve(const Client& client, view::Urgency urgency, sculpt::Project& project);
  void open_device();
  void recover(const std::exception& error);
  std::vector<Client> all_clients() const;

  OpenEngine open_engine_;
  tracer::DeviceOptions options_;
  clients::SessionContext& context_;
  std::list<ProjectOnDevice>& projects_;
  FairQueue queue_;
  std::optional<StartedFrame> tracing_;
  ProjectOnDevice* at_work_ = nullptr;  ///< Within `advance`: whose work an Error comes from.
  Stopwatch since_failure_;
  int failures_ = 0;
  Stopwatch since_shortage_;
  std::atomic<int> shortages_ = 0;
  std::atomic<bool> lose_device_ = false;
};

}  // namespace burin::scheduling
