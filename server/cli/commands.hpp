// The subcommands and their options. Each throws an Error when it fails.
#pragma once

#include <optional>
#include <string>

#include "protocol/rights.hpp"
#include "renderer/formats/mesh_export.hpp"
#include "renderer/tracer/tracer.hpp"
#include "server/net/listener.hpp"
#include "server/sculpt/document.hpp"
#include "server/sculpt/overrides.hpp"

namespace burin::cli {

/// What `serve` and `render` share.
struct StageOptions {
  std::string scene;
  gpu::DeviceOptions device;
  sculpt::Overrides overrides;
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
  net::ListenOptions listen;
  std::vector<std::string> devices;
  std::vector<std::string> hosts;
  std::string data;
  std::string token;
  std::optional<double> frame_ms;
};

struct UserOptions {
  std::string data;
  std::string name;
  protocol::Role role = protocol::Role::artist;
};

struct ExportOptions {
  std::string scene;
  std::string output;
  std::string object;
  std::optional<std::size_t> triangles;
};

/// Reads a scene file, a mesh or an archive, or generates an example.
scene::Scene load_scene(const std::string& name);
/// Nothing unless the name is an archive's.
std::optional<sculpt::Document> read_archive(const std::string& name);
/// The id of the project that it makes.
std::string scene_stem(const std::string& name);
void log_warnings(const Warnings& warnings);

/// Throws an Error if the file has no folder to go to, or is one that the scene reads.
void require_writable(const std::string& file, const scene::Scene& scene = {});

/// Throws an Error that lists the extensions if it knows none.
formats::MeshFormat export_format(const std::string& file);

void export_mesh(const ExportOptions& options);
void render(const RenderOptions& options);
void serve(const ServeOptions& options);
void devices();
void add_user(const UserOptions& options);
void list_users(const UserOptions& options);
void remove_user(const UserOptions& options);

/// The arguments, with the flags of the file that `--config` names where they give none.
std::vector<std::string> with_configuration(std::vector<std::string> arguments,
                                            const std::vector<std::string_view>& keys);

}  // namespace burin::cli
