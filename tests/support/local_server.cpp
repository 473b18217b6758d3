#include "tests/support/local_server.hpp"

namespace burin::support {

namespace {

api::ServiceOptions options_for(const std::string& data, int port,
                                const scheduling::SchedulerOptions& scheduler,
                                imports::ImportOptions imports) {
  api::ServiceOptions options;
  options.data = data;
  options.access.token = LocalServer::token;
  options.access.port = port;
  options.scheduler = scheduler;
  options.imports = std::move(imports);
  return options;
}

}  // namespace

LocalServer::LocalServer(scene::Scene scene, const scheduling::SchedulerOptions& options,
                         imports::ImportOptions imports)
    : services_(options_for(data(), port_, options, std::move(imports))) {
  const auto stored =
      std::make_shared<const sculpt::Document>(sculpt::make_document(std::move(scene)));
  services_.projects.set_served(
      services_.projects.library().add("test", stored, [](store::ProjectFile&) {}));
  thread_ = std::jthread([this] { listener_.run(services_, [] {}); });
}

LocalServer::~LocalServer() {
  listener_.stop();
}

}  // namespace burin::support
