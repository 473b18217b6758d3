#include "server/scheduling/metrics.hpp"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>

namespace burin::scheduling {
namespace {

using prometheus::Registry;

prometheus::Histogram& seconds(Registry& registry, const char* name, const char* help) {
  const prometheus::Histogram::BucketBoundaries bounds{0.001, 0.002, 0.004, 0.008, 0.016, 0.033,
                                                       0.066, 0.133, 0.25,  0.5,   1,     4};
  return prometheus::BuildHistogram().Name(name).Help(help).Register(registry).Add({}, bounds);
}

}  // namespace

struct Metrics::State {
  Registry registry;
  prometheus::Histogram& stroke =
      seconds(registry, "burin_stroke_latency_seconds",
              "From a stroke sample's arrival to its frame's departure");
  prometheus::Histogram& device =
      seconds(registry, "burin_frame_device_seconds", "A frame's time on the device");
  prometheus::Histogram& host =
      seconds(registry, "burin_frame_host_seconds", "A frame's time elsewhere in the server");
  prometheus::Counter& bytes = prometheus::BuildCounter()
                                   .Name("burin_frame_bytes_total")
                                   .Help("The size of all frames sent")
                                   .Register(registry)
                                   .Add({});
};

Metrics::Metrics() : state_(std::make_unique<State>()) {}

Metrics::~Metrics() = default;

void Metrics::note_frame(const protocol::FrameHeader& header, std::size_t bytes,
                         std::optional<double> stroke_ms) {
  if (stroke_ms) state_->stroke.Observe(*stroke_ms / 1000);
  state_->device.Observe(header.device_ms / 1000);
  state_->host.Observe(header.host_ms / 1000);
  state_->bytes.Increment(static_cast<double>(bytes));
}

std::string Metrics::report(std::span<const DeviceStatus> devices, const JobCounts& jobs) const {
  Registry now;
  auto& by_state = prometheus::BuildGauge().Name("burin_jobs").Help("Render jobs").Register(now);
  for (const auto& [state, count] : jobs)
    by_state.Add({{"state", std::string(state)}}).Set(static_cast<double>(count));
  for (std::size_t index = 0; index < devices.size(); ++index) {
    const DeviceStatus& status = devices[index];
    const prometheus::Labels labels{{"device", std::to_string(index)}};
    const auto gauge = [&](const char* name, const char* help, auto value) {
      prometheus::BuildGauge().Name(name).Help(help).Register(now).Add(labels).Set(
          static_cast<double>(value));
    };
    std::size_t viewers = 0;
    std::size_t inputs = 0;
    std::int64_t unsaved = 0;
    int faults = 0;
    for (const ProjectStatus& loaded : status.projects) {
      viewers += loaded.viewers.size();
      unsaved += loaded.unsaved;
      faults += loaded.storage_fault ? 1 : 0;
      for (const clients::ClientStatus& view : loaded.viewers) inputs += view.queued_inputs;
    }
    gauge("burin_device_up", "Whether the device's scheduler answers", status.answers);
    gauge("burin_device_memory_used_bytes", "What Burin has allocated", status.used_bytes);
    gauge("burin_device_memory_bytes", "What the device has", status.memory_bytes);
    gauge("burin_projects", "Projects that someone views",
          std::ranges::count_if(status.projects,
                                [](const ProjectStatus& each) { return !each.viewers.empty(); }));
    gauge("burin_viewers", "WebSocket connections", viewers);
    gauge("burin_queued_inputs", "Messages that wait to be applied", inputs);
    gauge("burin_queued_saves", "Changes that wait to be saved", unsaved);
    gauge("burin_storage_faults", "Projects that cannot be saved", faults);
    prometheus::BuildCounter()
        .Name("burin_device_busy_seconds_total")
        .Help("The device's time at work")
        .Register(now)
        .Add(labels)
        .Increment(status.busy_ms / 1000);
  }
  const prometheus::TextSerializer text;
  return text.Serialize(state_->registry.Collect()) + text.Serialize(now.Collect());
}

}  // namespace burin::scheduling
