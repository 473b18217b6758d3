// A fixture for a server with several people.
#pragma once

#include "server/store/people.hpp"
#include "tests/harness.hpp"
#include "tests/support/client.hpp"
#include "tests/support/local_server.hpp"

namespace burin::test {

class Team : public testing::Test {
 protected:
  explicit Team(const scheduling::SchedulerOptions& options = {.device = device_options()})
      : server(square_from_above(64), options) {}

  /// Returns the person's token.
  std::string add(const std::string& name, protocol::Role role = protocol::Role::artist) const {
    return store::People(server.data()).add(name, role);
  }
  Response send(const std::string& token, const std::string& method, const std::string& path,
                const nlohmann::json& body = nullptr) const {
    return http_send(server.port(), method, path.starts_with('/') ? path : "/api/v1/" + path,
                     token.empty() ? Headers() : Headers{{"Authorization", "Bearer " + token}},
                     body.is_null() ? "" : body.dump());
  }
  nlohmann::json call(const std::string& token, const std::string& method, const std::string& path,
                      const nlohmann::json& body = nullptr) const {
    return nlohmann::json::parse(send(token, method, path, body).body);
  }
  void share(const nlohmann::json& sharing, const std::string& project = "test") const {
    ASSERT_EQ(send(admin, "PATCH", "projects/" + project + "/sharing", sharing).status, 200U);
  }
  /// A client that has said hello, with presence.
  std::unique_ptr<Client> join(const std::string& token, const std::string& project = "test",
                               int side = 64) const {
    auto client =
        std::make_unique<Client>(server.port(), "/ws?project=" + project + "&token=" + token);
    client->send({{"type", "hello"},
                  {"protocol", 1},
                  {"width", side},
                  {"height", side},
                  {"presence", true}});
    EXPECT_EQ(client->text()["type"], "welcome");
    return client;
  }
  static void press(Client& client, double x, double y) {
    client.input({{"type", "stroke_begin"}, {"brush", {{"radius", 6}, {"strength", 1}}}});
    client.input({{"type", "stroke_move"}, {"points", {{{"x", x}, {"y", y}}}}});
  }
  static void finish(Client& client, const char* type = "stroke_end") {
    client.wait_until_saved(client.input({{"type", type}}));
  }
  scene::HeightMap map() { return flatten(server.document()->objects[0]).displacement.value().map; }

  const std::string admin = LocalServer::token;
  LocalServer server;
};

}  // namespace burin::test
