#include <spdlog/spdlog.h>

#include <csignal>
#include <cstdio>

#include "server/cli/commands.hpp"
#include "server/net/access.hpp"
#include "server/net/listener.hpp"
#include "server/net/web_files.hpp"

namespace burin::cli {

void serve(const ServeOptions& options) {
  // A reader of the log that goes away must not take the artist's work with it.
  std::signal(SIGPIPE, SIG_IGN);
  stream::StreamOptions stream{.device = options.stage.device,
                               .version = std::string(net::build_version())};
  stream.frame_ms = options.frame_ms.value_or(stream.frame_ms);
  if (!options.data.empty()) {
    std::error_code error;
    std::filesystem::create_directories(options.data, error);
    if (error) throw Error("--data {}: cannot make the folder: {}", options.data, error.message());
    stream.device.cache_folder = std::filesystem::path(options.data) / "cache";
  }

  net::Listener listener(options.host, options.port);
  sculpt::Project project(load_stage(options.stage));
  stream::Scheduler scheduler(project, stream);
  const std::string token = options.token.empty() ? net::random_token() : options.token;
  if (!listener.is_loopback()) {
    spdlog::warn(
        "listening beyond this machine without TLS: the token and the pictures travel in the "
        "clear");
  }
  spdlog::info("sculpting is kept in memory only; download the maps before you stop the server");
  listener.run(token, project, scheduler, [&] {
    fmt::print("Burin is at {}\n", listener.url(token));
    std::fflush(stdout);
  });
}

}  // namespace burin::cli
