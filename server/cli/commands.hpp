// The subcommands and their options. Each throws an Error when it fails.
#pragma once

#include <optional>
#include <string>

#include "protocol/rights.hpp"
#include "renderer/formats/mesh_export.hpp"
#include "server/jobs/render_spec.hpp"
#include "server/net/listener.hpp"
#include "server/sculpt/document.hpp"

namespace burin::projects {
class OpenProject;
class ProjectRegistry;
}  // namespace burin::projects

namespace burin::cli {

/// A file in the data folder. Once it is there, the demo is not made again.
inline constexpr const char* demo_mark = "demo-made";

/// What `serve` and `render` share.
struct CommonOptions {
  std::string scene;
  tracer::DeviceOptions device;
};

/// What `render` and `submit` share.
struct PictureOptions {
  jobs::RenderSpec spec;
  std::string output;
  std::string stats;
  std::optional<int> turntable;
  std::string cameras;  ///< A file.
};

struct RenderOptions {
  CommonOptions common;
  PictureOptions pictures;
  std::optional<int> frame;
  std::string preview;
  bool resume = false;
  bool spares_disk = false;  ///< It leaves the reserve, as a job must.
  bool paced = false;        ///< By a jobs::LocalExecutor.
};

/// For `submit` and `jobs`.
struct JobOptions {
  std::string server;
  std::string token;
  std::string authority;  ///< A file with the certificate to trust.
  bool json = false;
  std::string scene;
  PictureOptions pictures;
  std::string name;
  std::string key;
  std::optional<int> priority;
  std::optional<int> retries;
  bool detach = false;
  std::int64_t id = 0;
  std::string state;
};

struct ServeOptions {
  CommonOptions common;
  sculpt::Overrides overrides;
  net::ListenOptions listen;
  std::vector<std::string> devices;
  std::vector<std::string> hosts;
  std::string data;
  std::string token;
  std::optional<double> frame_ms;
  enum Executor { local, slurm } executor = local;
  std::string job_folder;
  std::optional<int> job_days;
  std::string slurm_program;
  std::vector<std::string> slurm_options;
  std::optional<std::uint64_t> memory_mib;
  std::optional<std::uint64_t> quota_mib;
};

struct UserOptions {
  std::string data;
  std::string name;
  protocol::Role role = protocol::Role::artist;
  std::string heir;
  std::optional<std::uint64_t> quota_mib;
};

struct BackupOptions {
  std::string data;
  std::string job_folder;
  std::string output;
};

struct ExportOptions {
  std::string scene;
  std::string output;
  std::string object;
  tessellation::Goal goal;
};

struct BakeOptions {
  std::string dense;
  std::string output;
  std::string base;
  std::optional<std::size_t> triangles;
  std::optional<int> resolution;
};

struct SelftestOptions {
  std::string device;
  std::string output = "burin-selftest.json";
};

/// Reads a scene file, a mesh or an archive, or generates an example.
scene::Scene load_scene(const std::string& name);
/// Nothing unless the name is an archive's.
std::optional<sculpt::Document> read_archive(const std::string& name);
/// The id of the project that it makes.
std::string scene_stem(const std::string& name);
/// Imports the scene unless its project is stored already. Without a scene it is the demo, or null
/// if that has been deleted.
std::shared_ptr<projects::OpenProject> open_served(projects::ProjectRegistry& projects,
                                                   const std::string& given);
/// Reads JSON with comments. An Error names the file.
nlohmann::json read_json(const std::string& file);
void log_warnings(const Warnings& warnings);

/// Throws an Error if the file has no folder to go to, or is one that the scene reads.
void require_writable(const std::string& file, const scene::Scene& scene = {});

/// Throws an Error that lists the extensions if it knows none.
formats::MeshFormat export_format(const std::string& file);

void export_mesh(const ExportOptions& options);
void bake(const BakeOptions& options);
void render(const RenderOptions& options);
void serve(const ServeOptions& options);
void devices();
void run_selftest(const SelftestOptions& options);
void submit(const JobOptions& options);
void list_jobs(const JobOptions& options);
void watch_job(const JobOptions& options);
void cancel_job(const JobOptions& options);
void retry_job(const JobOptions& options);
void remove_job(const JobOptions& options);
void add_user(const UserOptions& options);
void list_users(const UserOptions& options);
void remove_user(const UserOptions& options);
void replace_token(const UserOptions& options);
void set_quota(const UserOptions& options);
void back_up(const BackupOptions& options);

/// The arguments, with the flags of the file that `--config` names where they give none.
std::vector<std::string> with_configuration(std::vector<std::string> arguments,
                                            const std::vector<std::string_view>& keys);

}  // namespace burin::cli
