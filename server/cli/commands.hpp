// The subcommands and their options. Each throws an Error when it fails.
#pragma once

#include <optional>
#include <string>

#include "renderer/tracer/tracer.hpp"

namespace burin::cli {

/// What `serve` and `render` share.
struct StageOptions {
  std::string scene = "example:demo";
  gpu::DeviceOptions device;
  geometry::Method method = geometry::Method::exact;
  std::optional<float> step;
  std::optional<int> samples;
  std::optional<int> bounces;
  std::optional<float> exposure;
};

struct RenderOptions {
  StageOptions stage;
  std::string output;
  std::string stats;
  std::optional<glm::ivec2> size;
  std::optional<Rect> region;
  std::uint32_t seed = 0;
  tracer::Pass pass = tracer::Pass::beauty;
  bool denoise = false;
  bool transparent = false;
};

struct ServeOptions {
  StageOptions stage;
  std::string host = "127.0.0.1";
  int port = 8080;
  std::string data;
  std::string token;
  std::optional<double> frame_ms;
};

/// Reads or generates the scene, applies the options to it, and logs its warnings.
geometry::Stage load_stage(const StageOptions& options);

void render(const RenderOptions& options);
void serve(const ServeOptions& options);
void devices();

}  // namespace burin::cli
