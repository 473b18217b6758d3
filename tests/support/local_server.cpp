#include "tests/support/local_server.hpp"

namespace burin::support {

LocalServer::LocalServer(scene::Scene scene, const stream::StreamOptions& options,
                         exchange::ImportOptions imports)
    : services_({.data = data(),
                 .access = {token, port_},
                 .stream = options,
                 .imports = std::move(imports)}) {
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
