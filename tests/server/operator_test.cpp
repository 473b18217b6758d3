// What an operator sets up: people, the configuration file, the log, and the guards.
#include <sstream>

#include "renderer/formats/file.hpp"
#include "tests/server/team.hpp"

namespace burin::test {
namespace {

using nlohmann::json;
using testing::Not;

class Operator : public testing::Test {
 protected:
  static std::vector<std::string> command(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), burin_program());
    return arguments;
  }
  Outcome user(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), "user");
    arguments.insert(arguments.end(), {"--config", config});
    return Process(command(arguments)).wait();
  }
  std::vector<std::string> serve(std::vector<std::string> flags = {}) const {
    flags.insert(flags.begin(), {"serve", scene, "--config", config});
    return command(flags);
  }

  TemporaryFolder folder;
  std::string mesh = folder.write("floor.obj", to_obj(examples::plane(1)));
  std::string scene = folder.write(
      "floor.json", R"({"objects": [{"mesh": "floor.obj", "displacement": {"resolution": 8}}]})");
  std::string config = folder.write("studio.json", R"({"port": 0, "data": "kept", // A comment.
      "token": "from-the-file", "log-format": "json", "allow-host": ["a.test", "b.test"]})");
};

TEST_F(Operator, PeopleAreAddedListedAndRemoved) {
  const std::string token = user({"add", "Zoë '--"}).out;
  EXPECT_THAT(token, testing::MatchesRegex("[0-9a-f]{32}\n"));
  EXPECT_NE(user({"add", "Director", "--role", "viewer"}).out, token);
  EXPECT_EQ(user({"list"}).out, "Director\tviewer\nZoë '--\tartist\n");
  EXPECT_THAT(user({"add", "Director"}).err, HasSubstr("already"));
  EXPECT_THAT(user({"add", "Guest"}).err, HasSubstr("reserved"));
  EXPECT_EQ(user({"add", "a\nb"}).status, 1);
  EXPECT_EQ(user({"add", "King", "--role", "king"}).status, 2);
  EXPECT_EQ(user({"remove", "Director"}).status, 0);
  EXPECT_THAT(user({"remove", "Director"}).err, HasSubstr("there is no person \"Director\""));
}

TEST_F(Operator, TheLogIsJsonAndNoTokenIsLoggedOrStored) {
  Process server(serve({"--token", "from-the-flag"}));
  const int port = server.wait_for_port();
  const std::string token = user({"add", "Ana \"\\"}).out.substr(0, 32);
  const auto send = [&](const char* method, const std::string& path, const json& body = {}) {
    return http_send(port, method, "/api/v1/" + path, {}, body.is_null() ? "" : body.dump());
  };
  EXPECT_EQ(send("GET", "me?token=from-the-file").status, 401U);
  EXPECT_EQ(
      send("PATCH", "projects/floor/sharing?token=from-the-flag", {{"everyone", "view"}}).status,
      200U);
  const std::string link =
      json::parse(send("POST", "projects/floor/link?token=from-the-flag").body)["token"];
  Client(port, "/ws?token=" + token).hello(8, 8);
  Client(port, "/ws?token=" + link).hello(8, 8);

  std::string written = server.stop().err;
  std::vector<std::string> events;
  std::istringstream lines(written);
  for (std::string line; std::getline(lines, line);) {
    const json entry = json::parse(line);
    EXPECT_TRUE(entry.contains("time") && entry.contains("level")) << line;
    events.push_back(entry.value("event", "") + " " + entry.value("person", ""));
  }
  EXPECT_THAT(events, testing::IsSupersetOf({"login_failed ", "link_made Administrator",
                                             "viewer_joined Ana \"\\", "viewer_joined Guest"}));
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder / "kept")) {
    if (entry.is_regular_file() && entry.file_size() > 0)
      written += formats::read_file(entry.path(), 1U << 30U);
  }
  for (const std::string& secret : {token, link, std::string("from-the-f")})
    EXPECT_EQ(written.find(secret), std::string::npos);

  Process again(serve());
  EXPECT_EQ(http_get(again.wait_for_port(), "/api/v1/projects/floor?token=" + link).status, 200U);
}

TEST_F(Operator, OnlyTheGivenNamesAreServed) {
  Process server(serve());
  const int port = server.wait_for_port();
  for (const auto& [host, status] :
       {std::pair{"B.test:443", 200U}, {"localhost", 200U}, {"[::1]:80", 200U}, {"c.test", 403U}}) {
    EXPECT_EQ(http_get(port, "/", {{"Host", host}}).status, status) << host;
    EXPECT_EQ(http_get(port, "/", {{"X-Forwarded-Host", host}}).status, status) << host;
  }
  // A page of another site may set this header, though not Host.
  EXPECT_EQ(http_get(port, "/", {{"Host", "c.test"}, {"X-Forwarded-Host", "a.test"}}).status, 403U);
}

TEST_F(Operator, BadSettingsAreNamed) {
  const auto logged_error = [&](const std::string& settings) {
    folder.write("studio.json", settings);
    return Process(serve()).wait().err;
  };
  EXPECT_THAT(logged_error(R"({"prot": 1})"), HasSubstr("did you mean \"port\""));
  EXPECT_THAT(logged_error(R"({"port": 70000})"), HasSubstr("0 to 65535"));
  EXPECT_THAT(logged_error(R"({"port": {}})"), HasSubstr("port"));
  EXPECT_THAT(logged_error("{\n,"), HasSubstr("line 2"));
  EXPECT_THAT(logged_error(R"({"tls-cert": "floor.obj"})"), HasSubstr("--tls-key"));
  EXPECT_THAT(logged_error(R"({"tls-cert": "floor.obj", "tls-key": "floor.obj"})"),
              HasSubstr("floor.obj: this is not a certificate in PEM form"));
}

TEST_F(Operator, ListeningBeyondLoopbackWithoutTlsGetsAWarning) {
  for (const char* host : {"127.0.0.1", "0.0.0.0"}) {
    Process server(serve({"--host", host}));
    server.wait_for_port();
    EXPECT_EQ(server.stop().err.find("without TLS") != std::string::npos, host[0] == '0');
  }
}

using Guards = Team;

TEST_F(Guards, WrongTokensAreRateLimitedByAddress) {
  const std::string fresh = add("Ana");
  const auto status = [&](const std::string& token, const char* address = "192.0.2.1") {
    return http_get(server.port(), "/api/v1/me?token=" + token, {{"X-Forwarded-For", address}})
        .status;
  };
  EXPECT_EQ(status(admin), 200U);
  for (int i = 0; i < 50; ++i) ASSERT_EQ(status("stale"), 401U);
  int guesses = 1;
  while (guesses < 100 && status(std::to_string(guesses)) == 401) ++guesses;
  EXPECT_THAT(guesses, testing::AllOf(testing::Ge(limits::failed_logins), testing::Lt(100)));
  EXPECT_EQ(status(fresh), 429U);
  EXPECT_EQ(status(admin), 200U);
  EXPECT_EQ(status(fresh, "192.0.2.2"), 200U);
}

TEST_F(Guards, AnotherSiteCanNeitherChangeNorRebindNorFrame) {
  Response page = http_get(server.port(), "/projects.html?token=secret");
  EXPECT_THAT(page.headers["Content-Security-Policy"],
              testing::AllOf(HasSubstr("default-src 'self'"), HasSubstr("frame-ancestors 'none'"),
                             Not(HasSubstr("unsafe"))));
  const std::string cookie = page.headers["Set-Cookie"];
  const auto rename_from = [&](const std::string& origin) {
    return http_send(server.port(), "PATCH", "/api/v1/projects/test",
                     {{"Cookie", cookie.substr(0, cookie.find(';'))}, {"Origin", origin}},
                     R"({"name": "x"})")
        .status;
  };
  const std::string own = fmt::format("://127.0.0.1:{}", server.port());
  EXPECT_EQ(rename_from("https" + own), 403U);
  EXPECT_EQ(rename_from("http" + own + ".other.test"), 403U);
  EXPECT_EQ(rename_from("http" + own), 200U);
  EXPECT_THAT(http_get(server.port(), "/", {{"Host", "other.test"}}).body,
              HasSubstr("foreign_host"));
}

}  // namespace
}  // namespace burin::test
