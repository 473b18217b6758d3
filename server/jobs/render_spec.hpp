// What to render from a scene. `burin render`, `burin submit` and the server share it, which is why
// they give the same pictures.
#pragma once

#include <filesystem>

#include "base/json_reader.hpp"
#include "renderer/tracer/tracer.hpp"
#include "server/sculpt/overrides.hpp"

namespace burin::jobs {

/// In the order of their enumerations.
inline const std::vector<std::string_view> pass_names{"beauty", "depth", "normal", "uv", "albedo"};
inline const std::vector<std::string_view> format_names{"png", "jpg", "exr"};
inline const std::vector<std::string_view> method_names{"exact", "paper"};

inline std::string_view name_of(tracer::Pass pass) {
  return pass_names[static_cast<std::size_t>(pass)];
}

/// What is not set is the scene's.
struct RenderSpec {
  sculpt::Overrides overrides;
  std::optional<int> width;
  std::optional<int> height;
  std::optional<Rect> region;
  std::uint32_t seed = 0;
  std::vector<tracer::Pass> passes{tracer::Pass::beauty};
  std::string format = "png";
  bool denoise = false;
  std::optional<bool> transparent;

  static inline const std::vector<std::string_view> keys{
      "width", "height", "samples", "bounces", "step",   "exposure", "transparent",
      "seed",  "method", "denoise", "region",  "passes", "format"};
  static RenderSpec read(const JsonReader& json);
  nlohmann::json describe() const;
  /// The same as flags of `burin render`, but for the format.
  std::vector<std::string> flags() const;

  bool has_beauty() const;
  /// With all but the region set. Throws an Error if that reaches beyond the picture.
  RenderSpec completed(scene::RenderSettings settings) const;
  /// `output`, with the frame's number if it has one, and with the pass if there are several.
  std::filesystem::path file_for(const std::filesystem::path& output, std::optional<int> frame,
                                 tracer::Pass pass) const;
};

/// One turn about the line through the target along `up`. The first is the camera itself.
std::vector<scene::Camera> turntable(const scene::Camera& camera, int frames);
/// What the JSON leaves out is as in `camera`.
scene::Camera changed_camera(scene::Camera camera, const JsonReader& json);
/// The same for each of a list.
std::vector<scene::Camera> read_cameras(const scene::Camera& camera, const JsonReader& list);

}  // namespace burin::jobs
