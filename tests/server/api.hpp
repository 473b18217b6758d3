// A fixture for the routes under /api/v1.
#pragma once

#include "server/api/url.hpp"
#include "tests/harness.hpp"
#include "tests/support/client.hpp"
#include "tests/support/local_server.hpp"

namespace burin::test {

using Files = std::map<std::string, std::string>;

class Api : public testing::Test {
 protected:
  explicit Api(imports::ImportOptions imports = {.program = burin_program()})
      : server(square_from_above(32), {.device = device_options()}, std::move(imports)) {}

  Response send(const std::string& method, const std::string& path,
                const std::string& body = "") const {
    return http_send(server.port(), method, "/api/v1/" + path, {{"Authorization", "Bearer secret"}},
                     body);
  }
  /// The reply's JSON, with its `status`.
  nlohmann::json call(const std::string& method, const std::string& path,
                      const nlohmann::json& body = nullptr) const {
    const Response response = send(method, path, body.is_null() ? "" : body.dump());
    nlohmann::json reply =
        response.body.empty() ? nlohmann::json::object() : nlohmann::json::parse(response.body);
    reply["status"] = response.status;
    return reply;
  }
  std::string upload(const Files& files) const {
    std::string id = call("POST", "uploads")["id"];
    for (const auto& [name, bytes] : files)
      EXPECT_EQ(send("PUT", "uploads/" + id + "/" + api::percent_encode(name), bytes).status, 204U);
    return id;
  }
  /// An error as one line.
  static std::string said(const nlohmann::json& reply) {
    return fmt::format("{} {}: {}", reply["status"].dump(), reply.value("code", ""),
                       reply.value("message", ""));
  }

  LocalServer server;
};

}  // namespace burin::test
