// Render jobs through HTTP, on the local executor.
#include "renderer/formats/codecs.hpp"
#include "renderer/formats/file.hpp"
#include "server/api/routes.hpp"
#include "server/api/url.hpp"
#include "tests/server/team.hpp"

namespace burin::test {
namespace {

using nlohmann::json;

class Jobs : public Team {
 protected:
  /// A small job of the project "test". Returns its path.
  std::string submit(json settings = json::object(),
                     const std::string& token = LocalServer::token) {
    settings.update({{"project", "test"}, {"width", 16}, {"height", 16}});
    return "jobs/" + call(token, "POST", "jobs", settings).at("id").dump();
  }
  /// One that outlasts any test.
  std::string submit_endless() {
    return submit({{"samples", limits::samples}, {"turntable", 9999}});
  }
  json await(const std::string& path, const std::function<bool(const json&)>& holds) const {
    for (const Stopwatch waiting; waiting.elapsed() < Client::patience;
         std::this_thread::sleep_for(std::chrono::milliseconds(10))) {
      if (json job = call(admin, "GET", path); holds(job)) return job;
    }
    throw Error("{} stays at {}", path, send(admin, "GET", path).body);
  }
  json await_end(const std::string& path) const {
    return await(path, [](const json& job) { return !job["finished"].is_null(); });
  }
  std::filesystem::path folder_of(int id) { return server.jobs().folder(id).path(); }
};

TEST_F(Jobs, RenderTheProjectAsItStoodAndKeepEachFrameAndPass) {
  const std::string blocker = submit_endless();
  const std::string path =
      submit({{"cameras", {{{"position", {0, 10, 0}}}, {{"position", {0, 20, 0}}}}},
              {"passes", {"depth", "beauty"}},
              {"format", "exr"}});
  {
    const auto artist = join(admin);
    press(*artist, 34, 34);
    finish(*artist);
  }
  EXPECT_EQ(call(admin, "GET", path)["state"], "queued");
  EXPECT_EQ(call(admin, "DELETE", blocker)["state"], "cancelled");
  const json job = await_end(path);
  EXPECT_EQ(job["state"], "done");
  EXPECT_EQ(job["progress"], 1);
  EXPECT_EQ(job["settings"]["samples"], 4);
  EXPECT_EQ(call(admin, "DELETE", path)["state"], "done");

  const json results = call(admin, "GET", path + "/results")["results"];
  ASSERT_EQ(results.size(), 4U);
  EXPECT_EQ(results[2], json({{"frame", 2}, {"pass", "depth"}, {"name", "frame_0002_depth.exr"}}));
  const std::string picture = send(admin, "GET", path + "/results/frame_0002_depth.exr").body;
  EXPECT_NEAR(formats::decode_exr(picture).get(8, 8, 0), 20, 1e-3);
  EXPECT_EQ(formats::decode_jpeg(send(admin, "GET", path + "/preview.jpg").body).width(), 16);
  EXPECT_EQ(call(admin, "GET", path + "/stats")["frames"], 2);
  EXPECT_EQ(send(admin, "GET", path + "/results/..%2Fscene.burin").status, 404U);

  const TemporaryFolder folder;
  const std::string zip = folder.write("all.zip", send(admin, "GET", path + "/results.zip").body);
  EXPECT_EQ(Process({"unzip", "-p", zip, "frame_0002_depth.exr"}).wait().out, picture);
  EXPECT_EQ(Process({"unzip", "-tq", zip}).wait().status, 0);
  EXPECT_EQ(support::exchange(server.port(),
                              "GET /api/v1/" + path +
                                  "/results/frame_0002_depth.exr?token=secret HTTP/1.0\r\n\r\n")
                .body,
            picture);
}

TEST_F(Jobs, ABadOneIsRefusedNamingTheField) {
  for (const auto& [settings, logged_error] : std::vector<std::pair<const char*, const char*>>{
           {R"({"width": 0})", "width is 0; use a whole number from 1 to 16384"},
           {R"({"samples": 1.5})", "samples is 1.5"},
           {R"({"format": "gif"})", "format is \"gif\""},
           {R"({"passes": ["beauty", "z"]})", "passes[1] is \"z\""},
           {R"({"passes": []})", "at least one pass"},
           {R"({"turntable": 10001})", "turntable is 10001"},
           {R"({"cameras": [{}, {"fov": 200}]})", "cameras[1].fov is 200"},
           {R"({"cameras": []})", "at least one camera"},
           {R"({"camera": {"taget": [0, 0, 0]}})", "camera.taget is not a known key; did you"},
           {R"({"cameras": [{}], "turntable": 2})", "either cameras or turntable"},
           {R"({"region": [9000, 0, 8, 8]})", "region reaches beyond"},
           {R"({"priority": 101})", "priority is 101"},
           {R"({"upload": "x"})", "either project or upload"},
           {R"({"scene": "/etc/hostname"})", "scene is not a known key"}}) {
    json request = json::parse(settings);
    request["project"] = "test";
    const Response response = send(admin, "POST", "jobs", request);
    EXPECT_EQ(response.status, 400U) << settings;
    EXPECT_THAT(json::parse(response.body).value("message", ""), HasSubstr(logged_error));
  }
  const TemporaryFolder outside;
  const std::string mesh = outside.write("secret.obj", to_obj(examples::plane(1)));
  const std::string upload = call(admin, "POST", "uploads")["id"];
  send(admin, "PUT", "uploads/" + upload + "/a.json", {{"objects", {{{"mesh", mesh}}}}});
  EXPECT_THAT(send(admin, "POST", "jobs", {{"upload", upload}}).body,
              HasSubstr("secret.obj is not among the files"));
  EXPECT_EQ(call(admin, "GET", "jobs")["jobs"], json::array());
  EXPECT_TRUE(std::filesystem::is_empty(server.data() + "/jobs"));
}

TEST_F(Jobs, AKeyMakesOneJobAndListsComeInPages) {
  submit_endless();
  const std::string ana = add("Ana");
  const auto send_with_key = [&](const std::string& token, int seed) {
    return http_send(server.port(), "POST", "/api/v1/jobs?token=" + token,
                     {{"Idempotency-Key", "k"}},
                     json({{"project", "test"}, {"seed", seed}}).dump());
  };
  EXPECT_EQ(send_with_key(admin, 1).status, 201U);
  const Response again = send_with_key(admin, 1);
  EXPECT_EQ(again.status, 200U);
  EXPECT_EQ(json::parse(again.body)["id"], 2);
  EXPECT_THAT(send_with_key(admin, 2).body, HasSubstr("key_reused"));
  share({{"everyone", "edit"}});
  EXPECT_EQ(send_with_key(ana, 2).status, 201U);
  submit();
  submit();

  std::vector<int> ids;
  for (json before = 1000; !before.is_null();) {
    const json page = call(admin, "GET", "jobs?limit=2&before=" + before.dump());
    for (const json& job : page["jobs"]) ids.push_back(job["id"]);
    before = page["next"];
  }
  EXPECT_THAT(ids, testing::ElementsAre(5, 4, 3, 2, 1));
  EXPECT_EQ(call(ana, "GET", "jobs")["jobs"].size(), 1U);
  EXPECT_EQ(call(admin, "GET", "jobs?state=done")["jobs"].size(), 0U);
  EXPECT_EQ(std::filesystem::hard_link_count(folder_of(5) / "scene.burin"), 5U);
}

TEST_F(Jobs, GoOnBesideAConvergingViewAndDuringStrokes) {
  const auto artist = join(admin, "test", 256);
  artist->input({{"type", "scene_set"}, {"render", {{"samples", limits::samples}}}});
  std::atomic<bool> sculpts = false;
  const std::jthread working([&](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      if (sculpts) {
        press(*artist, 100, 100);
        artist->input({{"type", "stroke_end"}});
      }
      for (const Stopwatch pause; pause.milliseconds() < 20;)
        artist->receive(std::chrono::milliseconds(5));
    }
  });
  EXPECT_EQ(await_end(submit({{"samples", 64}}))["state"], "done");
  sculpts = true;
  EXPECT_EQ(await_end(submit({{"samples", 64}}))["state"], "done");

  const std::string path = submit_endless();
  EXPECT_THAT(await(path, [](const json& job) { return job["waiting_for"].is_string(); }).dump(),
              HasSubstr("sculpting"));
  sculpts = false;
  const json job = await(path, [](const json& now) {
    return now["waiting_for"].is_null() && now["seconds_left"].is_number();
  });
  EXPECT_GT(job["progress"], 0);
}

TEST_F(Jobs, LostFramesCanBeRenderedAgain) {
  const std::string path = submit({{"turntable", 2}});
  await_end(path);
  EXPECT_EQ(call(admin, "POST", path + "/retry")["code"], "bad_state");
  std::filesystem::remove_all(folder_of(1) / "frames");
  EXPECT_EQ(call(admin, "POST", path + "/retry")["frames_done"], 0);
  EXPECT_EQ(await_end(path)["state"], "done");
  EXPECT_EQ(call(admin, "GET", path + "/results")["results"].size(), 2U);
}

TEST_F(Jobs, StopAtTheirOwnersQuota) {
  const std::string ana = add("Ana");
  share({{"everyone", "edit"}});
  call(admin, "PATCH", "people/Ana", {{"quota", 60'000}});
  const json job = await_end(submit({{"turntable", 200}, {"format", "exr"}}, ana));
  EXPECT_THAT(job["error"].get<std::string>(), HasSubstr("quota of Ana"));
  EXPECT_LT(job["frames_done"], 200);
  EXPECT_EQ(call(ana, "POST", "jobs", {{"project", "test"}})["code"], "over_quota");
  EXPECT_EQ(call(ana, "POST", "projects", {{"primitive", "plane"}})["code"], "over_quota");
  EXPECT_GT(call(admin, "GET", "people")["people"][1]["bytes"], 60'000);
  call(admin, "PATCH", "people/Ana", {{"quota", nullptr}});
  EXPECT_EQ(send(ana, "POST", "jobs/1/retry").status, 200U);
}

TEST_F(Jobs, AFailureIsRetriedUpToTheLimitAndNamed) {
  const std::string blocker = submit_endless();
  const std::string path = submit({{"retries", 1}});
  const std::string cameras = formats::read_file(folder_of(2) / "cameras.json", 10000);
  formats::write_file(folder_of(2) / "cameras.json", "[]");
  EXPECT_EQ(call(admin, "POST", path + "/retry")["code"], "bad_state");
  EXPECT_EQ(send(admin, "DELETE", blocker + "?remove=1").status, 204U);
  const json failed = await_end(path);
  EXPECT_EQ(failed["state"], "failed");
  EXPECT_EQ(failed["failures"], 2);
  EXPECT_THAT(failed["error"].get<std::string>(), testing::StartsWith("frame 1: cameras.json: "));

  formats::write_file(folder_of(2) / "cameras.json", cameras);
  call(admin, "POST", path + "/retry");
  const json done = await_end(path);
  EXPECT_EQ(done["state"], "done");
  server.jobs().expire(done["expires"].get<std::int64_t>() - 1);
  EXPECT_EQ(send(admin, "GET", path).status, 200U);
  server.jobs().expire(done["expires"]);
  EXPECT_EQ(call(admin, "GET", path)["code"], "no_job");
  EXPECT_FALSE(std::filesystem::exists(folder_of(2)));
}

TEST_F(Jobs, TheOpenApiDocumentHasEveryRoute) {
  const json paths = call(admin, "GET", "openapi.json")["paths"];
  std::vector<std::string> described;
  for (const auto& entry : paths.items()) {
    std::string path;
    for (const std::string_view part : split(std::string_view(entry.key()).substr(1), '/'))
      path += part.starts_with('{') ? "/*" : fmt::format("/{}", part);
    for (const auto& [method, key] : {std::pair{"GET ", "get"},
                                      {"POST ", "post"},
                                      {"PUT ", "put"},
                                      {"PATCH ", "patch"},
                                      {"DELETE ", "delete"}}) {
      if (entry.value().contains(key)) described.push_back(method + path);
    }
  }
  std::vector<std::string> built = api::list_routes();
  built.emplace_back("GET /healthz");
  EXPECT_THAT(described, testing::UnorderedElementsAreArray(built));
}

class JobQueue : public testing::Test {
 protected:
  void add(const std::string& owner, int priority) {
    queue->submit({.name = "a", .owner = owner, .priority = priority}, "scene", {{}}, false);
  }
  std::int64_t claim() { return queue->claim({}, {}).value().id; }

  TemporaryFolder data;
  std::unique_ptr<jobs::Queue> queue =
      std::make_unique<jobs::Queue>(data / "", jobs::QueueOptions());
};

TEST_F(JobQueue, PeopleTakeTurnsAndPriorityOrdersOnesOwn) {
  for (const int priority : {0, 5, 5, 0}) add("Ana", priority);
  add("Ben", -9);
  EXPECT_EQ(claim(), 2);
  EXPECT_FALSE(queue->should_yield(2));
  queue->set_priority(4, 6);
  EXPECT_TRUE(queue->should_yield(2));
  for (const int id : {5, 4, 3, 1}) EXPECT_EQ(claim(), id);
  EXPECT_FALSE(queue->claim({}, {}));
}

TEST_F(JobQueue, NobodyTakesEverySlot) {
  for (const char* owner : {"Ana", "Ana", "Ana", "Ben"}) add(owner, 0);
  for (const int id : {1, 4, 2}) EXPECT_EQ(queue->claim({}, {}, 2).value().id, id);
  EXPECT_FALSE(queue->claim({}, {}, 2));
  EXPECT_EQ(jobs::equal_share({500, 1, 40}, 21), 10U);
  EXPECT_EQ(jobs::equal_share({5, 5, 5}, 2), 1U);
}

TEST_F(JobQueue, ComesBackWholeAndLeavesOtherFoldersAlone) {
  add("Ana", 3);
  add("Ana", 0);
  queue->cancel(2);
  const json before = queue->find(2).describe();
  const std::filesystem::path orphan = queue->folder(77).path();
  for (const std::string& folder : {orphan.string(), data / "jobs/burin-0-1"})
    std::filesystem::create_directories(folder);
  claim();
  queue.reset();
  queue = std::make_unique<jobs::Queue>(data / "", jobs::QueueOptions());
  EXPECT_EQ(queue->find(2).describe(), before);
  EXPECT_EQ(claim(), 1);
  EXPECT_FALSE(std::filesystem::exists(orphan));
  EXPECT_TRUE(std::filesystem::exists(data / "jobs/set-aside" / orphan.filename()));
  EXPECT_TRUE(std::filesystem::exists(data / "jobs/burin-0-1"));

  queue.reset();
  data.write("jobs.sqlite",
             formats::read_file(data / "jobs.sqlite", 1U << 20U).replace(63, 1, "\2"));
  EXPECT_THAT(error_of([&] { jobs::Queue(data / "", {}); }), HasSubstr("has format 2"));
}

TEST(Turntable, KeepsItsHeightAndDistance) {
  const auto cameras = jobs::turntable({.position = {1, 5, 3}, .target = {1, 2, 0}}, 4);
  EXPECT_EQ(cameras[0].position, glm::dvec3(1, 5, 3));
  EXPECT_LT(glm::distance(cameras[1].position, glm::dvec3(4, 5, 0)), 1e-12);
  EXPECT_LT(glm::distance(cameras[3].position, glm::dvec3(-2, 5, 0)), 1e-12);
}

}  // namespace
}  // namespace burin::test
