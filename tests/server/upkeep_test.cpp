// A server that is left running: backups, restarts, changed files, and a lack of disk or memory.
#include <sys/resource.h>

#include <fstream>
#include <thread>

#include "base/machine.hpp"
#include "renderer/formats/codecs.hpp"
#include "renderer/formats/file.hpp"
#include "tests/harness.hpp"
#include "tests/server/cluster.hpp"
#include "tests/support/client.hpp"

namespace burin::test {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;

class Upkeep : public testing::Test {
 protected:
  using Words = std::vector<std::string>;

  Words command(const Words& arguments) const {
    Words words = launcher;
    words.push_back(burin_program());
    words.insert(words.end(), arguments.begin(), arguments.end());
    words.insert(words.end(), {"--data", data});
    return words;
  }
  Outcome run(const Words& arguments) const { return Process(command(arguments)).wait(); }
  void start(Words arguments) {
    client.reset();
    if (server) server->stop();
    arguments.insert(arguments.begin(), {"serve", "--port", "0", "--token", "t"});
    server = std::make_unique<Process>(command(arguments));
    port = server->wait_for_port();
  }
  /// Returns the project's id.
  std::string connect(const std::string& project = "") {
    client = std::make_unique<Client>(port, "/ws?token=t&project=" + project);
    return client->hello(64, 64)["project"];
  }
  Response send(const std::string& method, const std::string& path, const json& body = {}) const {
    return http_send(port, method, "/api/v1/" + path, {{"Authorization", "Bearer t"}},
                     body.is_null() ? "" : body.dump());
  }
  json call(const std::string& method, const std::string& path, const json& body = {}) const {
    return json::parse(send(method, path, body).body);
  }
  std::int64_t stroke(double radius = 4) const {
    client->input({{"type", "stroke_begin"}, {"brush", {{"radius", radius}, {"strength", 0.2}}}});
    client->input({{"type", "stroke_move"}, {"points", {{{"x", 32}, {"y", 32}}}}});
    return client->input({{"type", "stroke_end"}});
  }
  /// In the middle of the map, or in its corner.
  float height(bool is_middle = true) const {
    const formats::Raster map =
        formats::decode_exr(send("GET", "projects/floor/objects/floor/displacement.exr").body);
    return is_middle ? map.get(map.width() / 2, map.height() / 2, 0) : map.get(0, 0, 0);
  }
  std::string write_map(float value) const {
    formats::Raster map(64, 64, 1, formats::SampleType::f32);
    for (int i = 0; i < 64 * 64; ++i) map.set(i % 64, i / 64, 0, value);
    return folder.write("map.exr", formats::encode_exr(map));
  }
  std::string write_scene(const std::string& name, const json& displacement) const {
    json text = json::parse(R"({"render": {"samples": 1, "bounces": 0},
        "camera": {"position": [0, 100, 0], "target": [0, 0, 0], "up": [0, 0, -1], "fov": 1.145877}})");
    text["objects"] = {{{"mesh", mesh}, {"displacement", displacement}}};
    return folder.write(name, text.dump());
  }
  json finished_job(const json& request) const {
    const std::string path = "jobs/" + call("POST", "jobs", request).at("id").dump();
    await("the job", [&] { return !call("GET", path)["finished"].is_null(); });
    return call("GET", path);
  }

  TemporaryFolder folder;
  std::string data = folder / "data";
  std::string mesh = folder.write("floor.obj", to_obj(examples::plane(1)));
  std::string heights = write_map(0.25F);
  std::string scene =
      write_scene("floor.json", {{"map", "map.exr"}, {"scale", 1}, {"midlevel", 0}});
  Words launcher;
  std::unique_ptr<Process> server;
  std::unique_ptr<Client> client;
  int port = 0;
};

TEST_F(Upkeep, ABackupDuringStrokesIsAWholeDataFolder) {
  start({scene});
  connect();
  const std::string token = run({"user", "add", "Ana"}).out.substr(0, 32);
  finished_job({{"project", "floor"}, {"width", 8}, {"height", 8}});
  const std::string picture = send("GET", "jobs/1/results/frame_0001.png").body;
  call("POST", "projects/floor/versions", {{"name", "first"}});
  client->wait_until_saved(stroke());
  const float before = height();
  {
    const std::jthread artist([&](const std::stop_token& stop) {
      while (!stop.stop_requested()) client->wait_until_saved(stroke());
    });
    for (const char* name : {"a", "b", "c"}) {
      const Outcome made = run({"backup", "-o", folder / name});
      ASSERT_EQ(made.status, 0) << made.err;
    }
  }
  EXPECT_THAT(run({"backup", "-o", folder / "a"}).err, HasSubstr("there already"));
  EXPECT_THAT(server->stop().err, testing::Not(HasSubstr("cannot be saved")));
  server.reset();

  data = folder / "c";
  start({scene});
  EXPECT_GE(height(), before);
  EXPECT_EQ(call("GET", "projects/floor/versions")["versions"].size(), 1U);
  EXPECT_EQ(send("GET", "jobs/1/results/frame_0001.png").body, picture);
  EXPECT_EQ(http_get(port, "/api/v1/me?token=" + token).status, 200U);
}

TEST_F(Upkeep, ABackupNamesADamagedProject) {
  start({scene});
  server.reset();
  std::filesystem::resize_file(data + "/projects/floor/project.sqlite", 9000);
  const Outcome made = run({"backup", "-o", folder / "copy"});
  EXPECT_EQ(made.status, 1);
  EXPECT_THAT(made.err, HasSubstr("projects/floor/project.sqlite"));
  EXPECT_EQ(fs::file_size(folder / "copy/projects/floor/project.sqlite"), 9000U);
}

TEST_F(Upkeep, AFileThatMayNotBeReadIsNotCalledDamaged) {
  if (geteuid() == 0) launcher = {"setpriv", "--bounding-set=-dac_override,-dac_read_search"};
  start({scene});
  run({"user", "add", "Ana"});
  server.reset();
  for (const char* name : {"projects/floor/project.sqlite", "jobs.sqlite", "people.sqlite"}) {
    fs::permissions(fs::path(data) / name, fs::perms::none);
    const Outcome refused = run({"serve", scene, "--port", "0"});
    EXPECT_EQ(refused.status, 1);
    EXPECT_THAT(refused.err, testing::AllOf(HasSubstr("no permission to read"), HasSubstr(name),
                                            testing::Not(HasSubstr("damaged"))));
    fs::permissions(fs::path(data) / name, fs::perms::owner_all);
  }
  folder.write("data/people.sqlite", std::string(5000, 'x'));
  EXPECT_THAT(run({"serve", scene, "--port", "0"}).err, HasSubstr("people.sqlite is damaged"));
}

TEST_F(Upkeep, UnsavedWorkShowsAfterItsLastViewerHasLeft) {
  start({scene});
  connect();
  const rlimit limit{1000, RLIM_INFINITY};
  ASSERT_EQ(prlimit(server->id(), RLIMIT_FSIZE, &limit, nullptr), 0);
  stroke();
  client->notice("storage");
  client.reset();
  const auto metrics = [&] { return http_get(port, "/metrics?token=t").body; };
  await("the viewer to leave",
        [&] { return metrics().find("burin_projects{device=\"0\"} 0") != std::string::npos; });
  EXPECT_THAT(metrics(), HasSubstr("burin_storage_faults{device=\"0\"} 1"));
  EXPECT_TRUE(call("GET", "status")["devices"][0]["projects"][0]["storage_fault"].is_string());
}

TEST_F(Upkeep, UndoSurvivesAKill) {
  start({scene});
  connect();
  client->wait_until_saved(stroke());
  const float first = height();
  client->wait_until_saved(stroke());
  server.reset();
  start({scene});
  connect();
  for (const float expected : {first, 0.25F}) {
    client->wait_until_saved(client->input({{"type", "undo"}}));
    EXPECT_EQ(height(), expected);
  }
}

TEST_F(Upkeep, AChangedSourceIsSaidAndReloadedUnderTheStrokes) {
  start({scene});
  connect();
  client->wait_until_saved(stroke());
  const float rise = height() - 0.25F;
  ASSERT_GT(rise, 0);
  write_map(0.25F);
  EXPECT_EQ(call("GET", "projects/floor/source")["changed"], json::array());
  write_map(0.5F);
  folder.write("floor.obj", to_obj(examples::plane(1, 4)));
  start({scene});
  EXPECT_EQ(call("GET", "projects/floor/source")["changed"], json({"floor.obj", "map.exr"}));
  EXPECT_EQ(height(false), 0.25F);

  const json reloaded = call("POST", "projects/floor/source/reload");
  EXPECT_EQ(reloaded.at("scene").at("objects").at(0).at("triangles"), 32);
  EXPECT_EQ(height(false), 0.5F);
  EXPECT_NEAR(height(), 0.5F + rise, 1e-5);
  EXPECT_EQ(call("GET", "projects/floor/source")["changed"], json::array());
  fs::remove(heights);
  EXPECT_EQ(call("GET", "projects/floor/source")["missing"], json({"map.exr"}));
  EXPECT_EQ(call("POST", "projects/floor/source/reload")["code"], "bad_import");
}

TEST_F(Upkeep, AnotherFileOfTheSameNameIsAnotherProject) {
  fs::create_directory(folder / "other");
  const std::string other = write_scene("other/floor.json", {{"resolution", 16}});
  for (const auto& [file, id] :
       {std::pair{scene, "floor"}, {other, "floor-2"}, {scene, "floor"}, {other, "floor-2"}}) {
    start({file});
    EXPECT_EQ(connect(), id);
  }
  fs::rename(folder / "other", folder / "moved");
  start({folder / "moved/floor.json"});
  EXPECT_EQ(connect(), "floor-2");
}

TEST_F(Upkeep, ADeletedDemoStaysDeleted) {
  start({});
  send("DELETE", "projects/demo");
  send("DELETE", "bin");
  start({});
  EXPECT_EQ(call("GET", "projects")["projects"], json::array());
}

TEST_F(Upkeep, RemovalWithoutAServerSaysWhatPassesAndCountsAtItsNextStart) {
  start({scene});
  for (const char* name : {" Ana ", "Ben"})
    EXPECT_THAT(run({"user", "add", name}).err, HasSubstr(data));
  call("PATCH", "projects/floor/sharing", {{"owner", "Ana"}});
  const std::string link = call("POST", "projects/floor/link")["token"];
  server.reset();
  EXPECT_THAT(run({"user", "remove", "Ana"}).err, HasSubstr("under that name: floor"));
  EXPECT_THAT(run({"user", "add", "Ana"}).err, HasSubstr("pass to them: floor"));
  EXPECT_THAT(run({"user", "remove", "Ana", "--give-to", "Ben"}).err, HasSubstr("\"Ben\": floor"));
  const std::string token = run({"user", "token", "Ben"}).out.substr(0, 32);
  start({scene});
  EXPECT_EQ(http_get(port, "/api/v1/projects/floor/sharing?token=" + token).status, 200U);
  EXPECT_EQ(http_get(port, "/api/v1/me?token=" + link).status, 401U);
}

TEST_F(Upkeep, ANewcomerIsToldOfSharesThatOutlivedTheirPerson) {
  start({scene});
  for (const char* name : {"Ana", "Ben"}) call("POST", "people", {{"name", name}});
  call("PATCH", "projects/floor/sharing",
       {{"people", {{{"name", "Ana"}, {"right", "edit"}}, {{"name", "Ben"}, {"right", "view"}}}}});
  server.reset();
  fs::remove(data + "/people.sqlite");
  EXPECT_THAT(run({"user", "add", "Ana"}).err, HasSubstr("and so with them: floor"));
  start({scene});
  EXPECT_EQ(call("POST", "people", {{"name", "Ben"}})["shared"], json({"floor"}));
  send("DELETE", "people/Ben");
  EXPECT_EQ(call("POST", "people", {{"name", "Ben"}})["shared"], json::array());
}

TEST_F(Upkeep, MemoryShedsOldStepsAndThenRefuses) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  GTEST_SKIP() << "a sanitizer's own memory counts against the budget";
#endif
  // Each stroke makes 16 MiB of tiles.
  start({write_scene("floor.json", {{"resolution", 2048}, {"scale", 1}}), "--memory", "200",
         "--device", "cpu"});
  connect();
  for (int i = 0; i < 14; ++i) client->wait_until_saved(stroke(60));
  const json memory = call("GET", "status")["memory"];
  EXPECT_LT(memory["used_bytes"], 1.15 * memory["budget_bytes"].get<double>());

  call("POST", "projects", {{"primitive", "plane"}, {"resolution", 16384}});
  connect("plane");
  const std::int64_t end = stroke(200);
  const json refusal = client->text();
  EXPECT_EQ(refusal["code"], "out_of_memory");
  EXPECT_THAT(refusal.dump(), HasSubstr("200 MiB"));
  client->wait_until_saved(end);
  connect();
  client->wait_until_saved(stroke());
  client->wait_until_saved(client->input({{"type", "undo"}}));
}

TEST_F(Upkeep, ALargeDabLeavesAnotherProjectItsFrames) {
  start({scene});
  call("POST", "projects", {{"primitive", "plane"}, {"resolution", 8192}});
  Client other(port, "/ws?token=t");
  other.hello(64, 64);
  connect("plane");
  client->frame_for(0);
  const std::int64_t end = stroke(200);
  // Frames are counted and not timed: without a thread for the dab, none comes until it is placed.
  int frames = 0;
  const auto is_sculpting = [&] {
    while (const auto message = client->receive(std::chrono::milliseconds(1))) {
      const auto* frame = std::get_if<protocol::Frame>(&*message);
      if (frame && frame->header.seq >= end - 1) return false;
    }
    return true;
  };
  for (; is_sculpting(); ++frames)
    other.frame_for(other.input(
        {{"type", "camera"}, {"position", {frames % 2, 100, 0}}, {"target", {0, 0, 0}}}));
  EXPECT_GT(frames, 5);
}

TEST_F(Upkeep, AFullDiskStopsJobsFirstAndRevocationsNever) {
  SKIP_UNLESS(Process({"unshare", "-rm", "true"}).wait().status == 0,
              "a small disk needs user namespaces");
  fs::create_directory(data);
  launcher = {"unshare", "-rm", "sh", "-c", "mount -t tmpfs -o size=24m disk \"$0\" && exec \"$@\"",
              data};
  start({scene, "--device", "cpu"});
  connect();
  call("POST", "people", {{"name", "Ana"}});
  const std::string link = call("POST", "projects/floor/link")["token"];
  const fs::path disk = fmt::format("/proc/{}/root{}", server->id(), data);
  const auto fill = [&](const char* name, std::uintmax_t left) {
    std::ofstream(disk / name) << std::string(fs::space(disk).available - left, 'x');
  };
  fill("other", 3'000'000);
  const json job = finished_job({{"project", "floor"},
                                 {"width", 128},
                                 {"height", 128},
                                 {"turntable", 999},
                                 {"format", "exr"},
                                 {"passes", {"uv"}},
                                 {"retries", 0}});
  EXPECT_THAT(job["error"].dump(), HasSubstr("kept for saving strokes"));
  client->wait_until_saved(stroke());

  client.reset();
  fill("more", 0);
  EXPECT_EQ(send("DELETE", "projects/floor/link").status, 204U);
  EXPECT_EQ(http_get(port, "/api/v1/me?token=" + link).status, 401U);
  fill("yet more", 0);
  EXPECT_EQ(send("DELETE", "people/Ana").status, 200U);
}

TEST_F(Upkeep, ARendererDiesBeforeTheServer) {
  start({scene});
  call("POST", "jobs", {{"project", "floor"}, {"samples", 1'000'000}});
  await("a renderer that is first to go", [&] {
    for (const fs::directory_entry& thread :
         fs::directory_iterator(fmt::format("/proc/{}/task", server->id()))) {
      int child = 0;
      int score = 0;
      std::ifstream(thread.path() / "children") >> child;
      if (std::ifstream(fmt::format("/proc/{}/oom_score_adj", child)) >> score && score == 1000)
        return true;
    }
    return false;
  });
}

TEST_F(Upkeep, TheTightestCgroupLimitsMemory) {
  fs::create_directories(folder / "proc/self");
  fs::create_directories(folder / "sys/fs/cgroup/a/b");
  folder.write("proc/self/cgroup", "0::/a/b\n");
  folder.write("sys/fs/cgroup/a/b/memory.max", "max\n");
  EXPECT_EQ(cgroup_memory_bytes(folder / ""), std::nullopt);
  folder.write("sys/fs/cgroup/a/memory.max", "5000000000\n");
  EXPECT_EQ(cgroup_memory_bytes(folder / ""), 5'000'000'000U);
}

}  // namespace
}  // namespace burin::test
