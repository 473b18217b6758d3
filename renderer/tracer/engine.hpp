#pragma once

#include <chrono>
#include <memory>

#include "renderer/gpu/device_info.hpp"

namespace burin::tracer {

/// Device memory in which samples add up. It must not outlive its engine.
class Film;

/// A Vulkan device with the working memory and the pipelines that all its tracers share. One thread
/// at a time may use it and them. Any call may throw gpu::DeviceLost.
class Engine {
 public:
  explicit Engine(const gpu::DeviceOptions& options);
  ~Engine();
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  const gpu::DeviceInfo& device() const;
  gpu::Traversal traversal() const;
  std::uint64_t allocated_bytes() const;
  std::uint64_t uploaded_bytes() const;
  /// The time that the device is known to have spent so far, by its own timestamps.
  double tracing_ms() const;
  double uploading_ms() const;

  /// A film for views up to this size. Throws an Error that gives the size if it does not fit.
  std::shared_ptr<Film> create_film(int width, int height);

  /// Whether all that has been started ends within this time.
  bool is_idle_within(std::chrono::nanoseconds longest);

  /// Makes every later call throw gpu::DeviceLost, so that recovery can be tested.
  void simulate_device_loss();

 private:
  friend class Tracer;
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace burin::tracer
