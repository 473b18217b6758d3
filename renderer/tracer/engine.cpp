#include "renderer/tracer/engine_state.hpp"

namespace burin::tracer {

Engine::Engine(const gpu::DeviceOptions& options) : state_(std::make_unique<State>(options)) {}

Engine::~Engine() = default;

const gpu::DeviceInfo& Engine::device() const {
  return state_->device.info();
}

gpu::Traversal Engine::traversal() const {
  return state_->device.traversal();
}

std::uint64_t Engine::allocated_bytes() const {
  return state_->device.allocated_bytes();
}

std::uint64_t Engine::uploaded_bytes() const {
  return state_->uploader.total_bytes();
}

double Engine::tracing_ms() const {
  return state_->device.busy_ms(gpu::Work::tracing);
}

double Engine::uploading_ms() const {
  return state_->device.busy_ms(gpu::Work::uploading);
}

std::shared_ptr<Film> Engine::create_film(int width, int height) {
  const std::string what = fmt::format("a {}x{} picture", width, height);
  state_->device.require_memory(Film::pixel_bytes * width * height, what);
  return std::make_shared<Film>(state_->device, width, height, what);
}

bool Engine::is_idle_within(std::chrono::nanoseconds longest) {
  return state_->device.ends_within(state_->device.last_ticket(), longest);
}

void Engine::simulate_device_loss() {
  state_->device.simulate_loss();
}

}  // namespace burin::tracer
