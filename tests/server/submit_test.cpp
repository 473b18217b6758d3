// `burin submit` and `burin jobs` against the real server, on both executors.
#include "renderer/formats/codecs.hpp"
#include "renderer/formats/file.hpp"
#include "server/jobs/slurm.hpp"
#include "tests/harness.hpp"
#include "tests/server/cluster.hpp"
#include "tests/support/client.hpp"

namespace burin::test {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;

class Submit : public testing::Test {
 protected:
  using Words = std::vector<std::string>;

  Submit() {
    // Two maps of one name, which a flat upload would confuse.
    for (const int shade : {0, 1}) {
      formats::Raster map(8, 8, 1, formats::SampleType::u8);
      for (int i = 0; i < 64; ++i)
        map.set(i % 8, i / 8, 0, static_cast<float>(i * (3 + shade) % 7) / 7);
      fs::create_directory(folder / std::to_string(shade));
      folder.write(fmt::format("{}/map.png", shade), formats::encode_png(map));
    }
    folder.write("ball.obj", to_obj(examples::cube_sphere(2)));
  }

  static Words joined(Words first, const Words& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
  }
  void start(const Words& flags = {}) {
    server = std::make_unique<Process>(
        joined({burin_program(), "serve", scene, "--port", std::to_string(port), "--token", "t",
                "--data", folder / "data"},
               flags),
        settings);
    port = server->wait_for_port();
  }
  std::unique_ptr<Process> begin(const Words& arguments) const {
    return std::make_unique<Process>(
        joined({burin_program()}, arguments),
        joined(settings, {fmt::format("BURIN_SERVER=http://127.0.0.1:{}/", port)}));
  }
  Outcome run(const Words& arguments) const { return begin(arguments)->wait(); }
  json job(int id) const {
    return json::parse(http_get(port, fmt::format("/api/v1/jobs/{}?token=t", id)).body);
  }
  std::string bytes(const std::string& name) const {
    return formats::read_file(folder / name, 1U << 30U);
  }
  fs::path job_folder() const { return fs::directory_iterator(folder / "data/jobs")->path(); }
  /// When each frame that is there was written.
  std::map<std::string, fs::file_time_type> frames_there() const {
    std::map<std::string, fs::file_time_type> frames;
    for (const auto& entry : fs::directory_iterator(job_folder() / "frames")) {
      if (entry.path().extension() == ".exr") frames[entry.path()] = entry.last_write_time();
    }
    return frames;
  }
  void expect_as_rendered(const Words& flags, int frames) const {
    ASSERT_EQ(run(joined({"render", scene, "-o", folder / "here.exr"}, flags)).status, 0);
    for (int frame = 1; frame <= frames; ++frame)
      EXPECT_TRUE(bytes(fmt::format("there_{:04}.exr", frame)) ==
                  bytes(fmt::format("here_{:04}.exr", frame)))
          << frame;
    EXPECT_FALSE(bytes("there_0001.exr") == bytes("there_0002.exr"));
  }

  TemporaryFolder folder;
  std::string scene = folder.write("ball.json", R"({"objects": [{"mesh": "ball.obj",
      "displacement": {"map": "0/map.png"}, "material": {"color_map": "1/map.png"}}],
      "render": {"width": 48, "height": 40, "samples": 2}})");
  Words settings{"BURIN_TOKEN=t", "BURIN_VALIDATE=0"};
  std::unique_ptr<Process> server;
  int port = 0;
};

TEST_F(Submit, GivesThePixelsOfRender) {
  start();
  for (const Words& flags :
       {Words{"--seed", "7", "--samples", "24", "--denoise", "--exposure", "-0.3", "--transparent"},
        Words{"--pass", "normal", "--size", "40x40", "--region", "3,4,20,21", "--method",
              "paper"}}) {
    const Outcome outcome = run(joined(
        {"submit", scene, "-o", folder / "there.png", "--json", "--stats", folder / "s.json"},
        flags));
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(json::parse(outcome.out)["files"], json({folder / "there.png"}));
    EXPECT_GT(json::parse(bytes("s.json"))["rays"], 0);
    ASSERT_EQ(run(joined({"render", scene, "-o", folder / "here.png"}, flags)).status, 0);
    EXPECT_TRUE(bytes("there.png") == bytes("here.png"));
  }
}

TEST_F(Submit, SurvivesAKilledServerAndRendersNoFrameTwice) {
  start();
  const Words flags{"--turntable", "12", "--samples", "24"};
  const auto client = begin(joined({"submit", scene, "-o", folder / "there.exr"}, flags));
  await("two frames", [&] { return job(1)["frames_done"] >= 2; });
  server.reset();
  const auto before = frames_there();
  start();
  const Outcome outcome = client->wait();
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(frames_there(), testing::IsSupersetOf(before));
  EXPECT_EQ(job(1)["failures"], 0);
  expect_as_rendered(flags, 12);
}

TEST_F(Submit, DetachesListsCancelsAndSaysWhyItFails) {
  start();
  const Words endless{"submit", "project:ball", "--detach", "--samples", "1000000", "--key", "a b"};
  EXPECT_EQ(run(endless).out, "1\n");
  EXPECT_EQ(run(endless).out, "1\n");
  const auto watcher = begin({"jobs", "watch", "1"});
  EXPECT_THAT(run({"jobs"}).out, testing::ContainsRegex("\n1 .* 0/1 +Administrator +ball\n$"));
  EXPECT_EQ(json::parse(run({"jobs", "--json", "cancel", "1"}).out)["state"], "cancelled");
  const auto said = [](const Outcome& outcome) {
    return fmt::format("{} {}", outcome.status, outcome.err);
  };
  EXPECT_EQ(said(watcher->wait()), "1 burin: job 1 was cancelled\n");
  EXPECT_EQ(run({"jobs", "remove", "1"}).status, 0);
  EXPECT_EQ(run({"jobs", "list", "--json"}).out, "{\"jobs\":[]}\n");

  const Words still{"submit", scene, "-o", folder / "a.png"};
  EXPECT_THAT(said(run({"submit", scene})), testing::StartsWith("2 --output"));
  EXPECT_THAT(said(run(joined(still, {"--token", "wrong"}))),
              testing::StartsWith("1 burin: the token"));
  EXPECT_THAT(said(run(joined(still, {"--region", "0,0,99,9"}))), HasSubstr("1 burin: the region"));
  EXPECT_EQ(server->stop().status, 0);
  EXPECT_THAT(said(run(still)), testing::StartsWith("1 burin: cannot use the server"));
}

TEST_F(Submit, GoesDirectToLoopbackAndNamesAProxyOtherwise) {
  start();
  // The server's port stands in for the proxy's.
  settings.insert(settings.end(), {fmt::format("http_proxy=http://me:secret@127.0.0.1:{}", port),
                                   "no_proxy=", "NO_PROXY="});
  EXPECT_EQ(run({"jobs"}).status, 0);
  const std::string proxy = fmt::format("through the proxy 127.0.0.1:{}", port);
  server->stop();
  EXPECT_THAT(run({"jobs"}).err, testing::Not(HasSubstr("proxy")));
  EXPECT_THAT(run({"jobs", "--server", "http://studio.invalid"}).err,
              testing::AllOf(HasSubstr(proxy), testing::Not(HasSubstr("secret"))));
}

TEST_F(Submit, ATerminalGetsAProgressBar) {
  start();
  for (const char* command : {"render", "submit"}) {
    const std::string line = fmt::format("\"$BURIN\" {} \"$SCENE\" -o \"$SCENE.png\"", command);
    EXPECT_THAT(
        Process({"script", "-qec", line, "/dev/null"},
                joined(settings, {"BURIN=" + burin_program(), "SCENE=" + scene, "SHELL=/bin/sh",
                                  fmt::format("BURIN_SERVER=http://127.0.0.1:{}", port)}))
            .wait()
            .out,
        HasSubstr("\r[------------------------]   0%"));
  }
  EXPECT_THAT(run({"render", scene, "-o", folder / "a.png"}).err, testing::Not(HasSubstr("\r")));
}

TEST(SlurmArrays, StayWithinBothLimits) {
  using Arrays = std::vector<std::vector<int>>;
  EXPECT_EQ(jobs::split_into_arrays({1, 2, 4, 5, 9}, {4, 4}), Arrays({{1, 2, 4}, {5}, {9}}));
  EXPECT_EQ(jobs::split_into_arrays({1, 2, 3}, {1001, 2}), Arrays({{1, 2}, {3}}));
  EXPECT_THAT(error_of([] { jobs::split_into_arrays({1}, {0, 0}); }), HasSubstr("MaxArraySize"));
}

class OnSlurm : public Submit {
 protected:
  void SetUp() override {
    SKIP_UNLESS(Cluster::is_installed(), "Slurm is missing; install slurmctld, slurmd and munge");
    cluster = std::make_unique<Cluster>();
    settings.push_back(cluster->setting());
  }
  /// A `burin` whose tasks hold back for as long as the gate is there.
  std::string gated_program() const {
    return script(
        "gated", fmt::format("echo \"$*\"\nwhile [ -e '{}' ]; do sleep 0.1; done\nexec '{}' \"$@\"",
                             gate, burin_program()));
  }
  std::string script(const std::string& name, const std::string& text) const {
    std::string path = folder.write(name, "#!/bin/sh\n" + text + "\n");
    fs::permissions(path, fs::perms::owner_all);
    return path;
  }
  std::ptrdiff_t tasks(const char* states) const {
    return std::ranges::count(cluster->run({"squeue", "-h", "-r", "-p", "all", "-t", states}),
                              '\n');
  }

  std::unique_ptr<Cluster> cluster;
  std::string gate = folder.write("gate", "shut");
};

TEST_F(OnSlurm, ATurntableComesWholeFromTwoNodesDespiteAKilledTaskAndServer) {
  const std::string program = gated_program();
  const Words serving{"--executor", "slurm", "--slurm-program", program, "--slurm-option=--time=5"};
  start(serving);
  const Words flags{"--turntable", "6", "--seed", "3", "--denoise"};
  const auto client = begin(joined({"submit", scene, "-o", folder / "there.exr"}, flags));
  std::string running;
  await("a task on each node", [&] {
    running = cluster->run({"squeue", "-h", "-t", "running", "-o", "%i"});
    return std::ranges::count(running, '\n') == 2 && fs::exists(job_folder() / "runs/1.log");
  });
  cluster->run({"scancel", "--signal=KILL", "--full", running.substr(0, running.find('\n'))});
  await("the failure", [&] { return job(1)["failures"] == 1; });
  server.reset();
  fs::remove(gate);
  start(serving);
  const Outcome outcome = client->wait();
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  expect_as_rendered(flags, 6);
  EXPECT_THAT(formats::read_file(job_folder() / "runs/6.log", 100000), HasSubstr(" --threads 1\n"));

  await("the last task", [&] { return cluster->run({"squeue", "-h"}).empty(); });
  const std::string ended = cluster->run({"squeue", "-h", "-r", "-t", "completed", "-o", "%N"});
  EXPECT_EQ(std::ranges::count(ended, '\n'), 6);
  EXPECT_THAT(ended, testing::AllOf(HasSubstr("n1"), HasSubstr("n2")));
}

TEST_F(OnSlurm, PreemptionAndARestartOfTheControllerCostNoRetry) {
  start({"--executor", "slurm", "--slurm-program", gated_program()});
  run({"submit", scene, "--detach", "--turntable", "2", "--retries", "0"});
  await("a task on each node", [&] { return tasks("running") == 2; });
  cluster->run({"sbatch", "-p", "urgent", "-N", "2", "-o", "/dev/null", "--wrap", "true"});
  await("the pre-emption", [&] { return tasks("preempted") == 2; });
  await("new tasks", [&] { return tasks("running") == 2; });
  cluster->stop_controller();
  cluster->start_controller();
  fs::remove(gate);
  await("the end", [&] { return !job(1)["finished"].is_null(); });
  EXPECT_EQ(job(1)["state"], "done");
  EXPECT_EQ(job(1)["failures"], 0);
}

TEST_F(OnSlurm, ARefusedArrayShrinksAndTheSlotsAreShared) {
  // Slurm itself enforces MaxSubmitJobs only with an accounting database, so this stands before it.
  fs::create_directory(folder / "bin");
  script("bin/sbatch", R"sh(for word; do case $word in --array=*) new=$word ;; esac; done
if [ $(( $(echo "$new" | tr , '\n' | wc -l) + $(squeue -h -r | wc -l) )) -gt 3 ]; then
  echo "sbatch: error: AssocMaxSubmitJobLimit" >&2; exit 1
fi
exec /usr/bin/sbatch "$@")sh");
  settings.push_back(fmt::format("PATH={}:/usr/bin:/bin", folder / "bin"));
  start({"--executor", "slurm", "--slurm-program", gated_program()});
  run({"submit", scene, "--detach", "--turntable", "5"});
  await("as many as it takes", [&] { return tasks("running") == 2 && tasks("pending") == 1; });

  const std::string token =
      run({"user", "add", "Ben", "--data", folder / "data"}).out.substr(0, 32);
  run({"submit", scene, "--detach", "--token", token});
  await("Ben's place", [&] {
    return cluster->run({"squeue", "-h", "-t", "pending", "-o", "%j"}).ends_with("-2\n");
  });
  EXPECT_EQ(job(1)["waiting_for"], json());
  EXPECT_THAT(job(2)["waiting_for"].dump(), testing::Not(HasSubstr("MaxSubmit")));
  fs::remove(gate);
  await("both", [&] { return job(1)["state"] == "done" && job(2)["state"] == "done"; });
  EXPECT_EQ(job(1)["failures"], 0);
}

TEST_F(OnSlurm, AnAbsentControllerIsWaitedForAndACancelReachesIt) {
  cluster->stop_controller();
  start({"--executor", "slurm"});
  run({"submit", scene, "--detach", "--turntable", "9", "--samples", "1000000"});
  await("the complaint", [&] { return job(1)["waiting_for"].is_string(); });
  EXPECT_THAT(job(1)["waiting_for"].get<std::string>(), HasSubstr("Unable to contact"));
  cluster->start_controller();
  await("nine tasks", [&] { return tasks("pending,running") == 9; });
  run({"jobs", "cancel", "1"});
  await("their end", [&] { return tasks("pending,running,completing") == 0; });
  EXPECT_EQ(job(1)["failures"], 0);

  server->stop();
  start({"--executor", "slurm", "--slurm-option=--partition=none"});
  EXPECT_THAT(run({"submit", scene, "-o", folder / "a.png"}).err,
              HasSubstr("job 2 failed: sbatch: error: invalid partition"));
}

}  // namespace
}  // namespace burin::test
