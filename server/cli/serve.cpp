#include <spdlog/spdlog.h>

#include <csignal>
#include <cstdio>
#include <nlohmann/json.hpp>

#include "base/digest.hpp"
#include "server/api/services.hpp"
#include "server/api/web_files.hpp"
#include "server/cli/commands.hpp"
#include "server/net/listener.hpp"

namespace burin::cli {
namespace {

namespace fs = std::filesystem;

/// Tells one file from another, and from itself once it has changed.
std::string fingerprint(const std::string& scene) {
  std::error_code error;
  const auto changed = fs::last_write_time(scene, error);
  return error ? ""
               : fmt::format("{} {}", changed.time_since_epoch().count(),
                             fs::weakly_canonical(scene, error).string());
}

/// Imports the scene unless its project is stored already.
std::shared_ptr<stream::Studio> open_served(stream::Projects& projects, const std::string& scene) {
  const std::string id = scene_stem(scene);
  projects.set_served(id);
  store::Library& library = projects.library();
  if (!library.has(id)) {
    std::optional<sculpt::Document> archived = read_archive(scene);
    const auto document = std::make_shared<const sculpt::Document>(
        archived ? std::move(*archived) : sculpt::make_document(load_scene(scene)));
    // What cannot be shown must not be stored, or the next start would resume it.
    const geometry::Stage checked(flatten(*document), geometry::Method::exact);
    library.add(id, document,
                [&](store::ProjectFile& file) { file.set_note("source", fingerprint(scene)); });
  } else if (library.find(id)->note("source") == fingerprint(scene)) {
    spdlog::info("resuming project {}", in_quotes(id));
  } else {
    spdlog::warn(
        "resuming project {}, which was not imported from {} as it is now; to start anew, delete "
        "the project on the start page, or rename the file",
        in_quotes(id), scene);
  }
  std::shared_ptr<stream::Studio> studio = projects.open(id);
  log_warnings(studio->description()->at("warnings"));
  return studio;
}

}  // namespace

void serve(const ServeOptions& options) {
  // Neither a reader of the log that goes away nor a file size limit may take the work with it.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  if (options.data.empty())
    throw Error("there is no home folder to keep the projects in; pass --data");
  stream::StreamOptions stream{.device = options.stage.device,
                               .version = std::string(api::build_version())};
  stream.frame_ms = options.frame_ms.value_or(stream.frame_ms);
  stream.device.cache_folder = fs::path(options.data) / "cache";
  const std::string token = options.token.empty() ? random_token() : options.token;

  net::Listener listener(options.host, options.port);
  api::Services services({.data = options.data,
                          .token = token,
                          .port = listener.port(),
                          .overrides = options.stage.overrides});
  for (const auto& [id, file] : services.projects.library().all()) {
    if (const std::optional<std::string> fault = file->summary().fault) spdlog::warn("{}", *fault);
  }
  std::shared_ptr<stream::Studio> first;
  try {
    first = open_served(services.projects,
                        options.stage.scene.empty() ? "example:demo" : options.stage.scene);
  } catch (const Error& error) {
    // Nobody asked for the demo, and the other projects may be sound.
    if (!options.stage.scene.empty()) throw;
    spdlog::warn("the demo cannot be opened: {}", error.what());
  }
  {
    stream::Scheduler scheduler(stream, std::exchange(first, nullptr).get());
    if (!listener.is_loopback())
      spdlog::warn(
          "listening beyond this machine without TLS: the token and the pictures travel in the "
          "clear");
    spdlog::info("projects are kept in {}", options.data);
    listener.run(services, scheduler, [&] {
      fmt::print("Burin is at {}\n", listener.url(token));
      std::fflush(stdout);
    });
  }
  const std::vector<std::string> faults = services.projects.flush();
  if (!faults.empty()) throw Error("{}", fmt::join(faults, "; "));
}

}  // namespace burin::cli
