#include "renderer/formats/codecs.hpp"
#include "tests/harness.hpp"
#include "tests/support/client.hpp"
#include "tests/support/local_server.hpp"

namespace burin::test {
namespace {

using nlohmann::json;

const Headers bearer{{"Authorization", "Bearer secret"}};
const std::string map_path = "/api/v1/projects/test/objects/a%2F%22%0D%0Ab/displacement";

scene::Scene odd_scene() {
  scene::Scene scene = square_from_above(4);
  scene.objects[0].name = "a/\"\r\nb";
  scene.objects[0].displacement = {
      .map = {4, 4, [](int, int y) { return 0.5F * static_cast<float>(y); }}, .scale = 0.05F};
  return scene;
}

class Http : public testing::Test {
 protected:
  Response get(const std::string& target, const Headers& headers = {}) const {
    return http_get(server.port(), target, headers);
  }
  std::string handshake(const std::string& target, const Headers& headers) const {
    return error_of([&] { const Client client(server.port(), target, headers); });
  }
  static std::string code_of(const Response& response) {
    return fmt::format("{} {}", response.status,
                       json::parse(response.body)["code"].get<std::string>());
  }

  LocalServer server{odd_scene(), {.device = device_options()}};
};

TEST_F(Http, OnlyThePageAndHealthzNeedNoToken) {
  EXPECT_EQ(get("/healthz").status, 200U);
  EXPECT_THAT(get("/").body, HasSubstr("<canvas"));
  for (const char* script : {"/editor/main.js", "/constants.js"})
    EXPECT_THAT(get(script).headers["Content-Type"], HasSubstr("text/javascript"));
  for (const char* file :
       {"/projects.html", "/jobs.html", "/admin.html", "/icon.svg", "/openapi.json"})
    EXPECT_EQ(get(file).status, 200U) << file;
  for (const std::string& target : {std::string("/api/v1/projects"), map_path + ".png",
                                    std::string("/ws"), std::string("/../CMakeLists.txt")}) {
    EXPECT_EQ(code_of(get(target)), "401 unauthorized");
    EXPECT_EQ(code_of(get(target, {{"Authorization", "Bearer secre"}})), "401 unauthorized");
  }
  EXPECT_THAT(handshake("/ws?token=wrong", {}), HasSubstr("401"));
  EXPECT_THAT(handshake("/ws?project=other", bearer), HasSubstr("404"));
  EXPECT_THAT(handshake("/ws?project=test", bearer), HasSubstr("no error"));
}

TEST_F(Http, TheCookieCountsOnlyFromTheServersOwnPage) {
  EXPECT_FALSE(get("/?token=wrong").headers.contains("Set-Cookie"));
  const std::string set = get("/?token=secret").headers["Set-Cookie"];
  EXPECT_THAT(set, testing::AllOf(HasSubstr("HttpOnly"), HasSubstr("SameSite=Strict"),
                                  testing::Not(HasSubstr("secret"))));
  const std::string cookie = "other=1; " + set.substr(0, set.find(';'));
  const std::string own = fmt::format("http://127.0.0.1:{}", server.port());
  EXPECT_THAT(handshake("/ws", {{"Cookie", cookie}, {"Origin", own}}), HasSubstr("no error"));
  for (const std::string& origin :
       {own + "0", std::string("http://127.0.0.1"), std::string("null")}) {
    EXPECT_THAT(handshake("/ws", {{"Cookie", cookie}, {"Origin", origin}}), HasSubstr("403"));
  }
}

TEST_F(Http, ListsTheProject) {
  const json project = json::parse(get("/api/v1/projects", bearer).body)["projects"][0];
  EXPECT_EQ(project["id"], "test");
  EXPECT_EQ(project["objects"][0]["name"], "a/\"\r\nb");
  EXPECT_EQ(project["objects"][0]["map"]["scale"], 0.05);
}

TEST_F(Http, AMapComesWithItsSettingsAndSaysWhatItClips) {
  Response png = get(map_path + ".png", bearer);
  EXPECT_EQ(png.headers["Burin-Scale"], "0.05");
  EXPECT_EQ(png.headers["Burin-Midlevel"], "0.5");
  EXPECT_EQ(png.headers["Burin-Clipped-Texels"], "4");
  EXPECT_THAT(png.headers["Content-Disposition"], HasSubstr("\"a%2F%22%0D%0Ab_displacement.png\""));
  EXPECT_EQ(formats::decode_png(png.body).type(), formats::SampleType::u16);
  EXPECT_EQ(formats::decode_tiff(get(map_path + ".tif", bearer).body).get(0, 3, 0), 0);
  EXPECT_EQ(formats::decode_exr(get(map_path + ".exr", bearer).body).get(0, 0, 0), 1.5F);
  Response fitted = get(map_path + ".png?fit=1", bearer);
  EXPECT_FALSE(fitted.headers.contains("Burin-Clipped-Texels"));
  EXPECT_NEAR(std::stod(fitted.headers["Burin-Scale"]), 0.075, 1e-7);
}

TEST_F(Http, BadRequestsGetJsonErrors) {
  EXPECT_EQ(code_of(get("/api/v1/nothing", bearer)), "404 not_found");
  EXPECT_EQ(code_of(get("/api/v1/projects/test/objects/%FF/displacement.png", bearer)),
            "404 no_object");
  EXPECT_EQ(code_of(get(map_path + ".gif", bearer)), "404 not_found");
  EXPECT_EQ(code_of(get("/%4", bearer)), "400 bad_request");
  EXPECT_EQ(code_of(get("/", {{"Cookie", std::string(40000, 'a')}})), "431 too_large");
  EXPECT_EQ(code_of(support::exchange(server.port(), "\x16\x03\x01 hello\r\n\r\n")),
            "400 bad_request");
  EXPECT_EQ(code_of(support::exchange(server.port(),
                                      "POST / HTTP/1.1\r\nContent-Length: 99999999\r\n\r\n")),
            "413 too_large");
  EXPECT_EQ(code_of(support::exchange(server.port(),
                                      "DELETE /api/v1/projects?token=secret HTTP/1.1\r\n\r\n")),
            "405 bad_method");
  EXPECT_EQ(get("/healthz").status, 200U);
}

}  // namespace
}  // namespace burin::test
