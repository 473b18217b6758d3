// Projects on disk: exact, durable, and whole after any fault.
#include <sqlite3.h>
#include <sys/resource.h>
#include <unistd.h>

#include <random>

#include "renderer/formats/codecs.hpp"
#include "renderer/formats/file.hpp"
#include "server/store/library.hpp"
#include "tests/server/sculpting.hpp"
#include "tests/support/client.hpp"
#include "tests/support/process.hpp"

namespace burin::test {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;
using sculpt::Project;
using store::Library;

std::string contents(const std::string& path) {
  return formats::read_file(path, 1U << 30U);
}

/// Makes one of SQLite's writes fail, or that one and all after it.
class FailingWrites {
 public:
  FailingWrites(int writes_before, bool stays_failing) {
    left = writes_before;
    stays = stays_failing;
    replace(reinterpret_cast<sqlite3_syscall_ptr>(write));
  }
  ~FailingWrites() { replace(nullptr); }
  static bool has_failed() { return left < 0; }

 private:
  static void replace(sqlite3_syscall_ptr call) {
    sqlite3_vfs* system = sqlite3_vfs_find(nullptr);
    for (const char* name : {"pwrite", "pwrite64"}) {
      if (system->xGetSystemCall(system, name)) system->xSetSystemCall(system, name, call);
    }
  }
  static ssize_t write(int file, const void* bytes, std::size_t count, off_t offset) {
    if (left-- > 0 || (left < -1 && !stays)) return pwrite(file, bytes, count, offset);
    errno = stays ? EIO : ENOSPC;
    return -1;
  }
  static inline int left = 0;
  static inline bool stays = false;
};

class Store : public testing::Test {
 protected:
  Store() {
    library->add("p", project.snapshot(), [](store::ProjectFile&) {});
  }

  /// It uses every part of the format.
  void work() {
    draw(project, {}, {{90, 100}});
    edit(project,
         R"({"type": "layer_add", "object": "thing", "name": "é'); DROP TABLE blobs; --"})");
    for (const char* brush :
         {R"({"tool": "paint", "height": 1})", R"({"tool": "paint", "cutout": true, "radius": 9})",
          R"({"tool": "mask"})"})
      draw(project, brush_of(brush), {{110, 90}, {115, 90}});
    edit(
        project,
        R"({"type": "object_set", "object": "thing", "transform": {"rotate": [1, 2, 0.1]}, "material": {"roughness": 0.3}})");
    edit(
        project,
        R"({"type": "scene_set", "environment": {"preset": "sky"}, "lights": [{"type": "area", "position": [0, 3, 0]}]})");
  }
  std::shared_ptr<store::ProjectFile> reopen() {
    library.reset();
    library = std::make_unique<Library>(data);
    return library->find("p");
  }
  void save() { library->find("p")->save(project.snapshot(), memo); }

  TemporaryFolder folder;
  std::string data = folder / "da?ta";
  std::string file = data + "/projects/p/project.sqlite";
  Project project{sculpt::make_document(scene_of(examples::cube_sphere(2), bumps(96, 0.1F)))};
  std::unique_ptr<Library> library = std::make_unique<Library>(data);
  store::SaveMemo memo;
};

TEST_F(Store, GivesBackEveryBitOfAProjectAndItsVersions) {
  const std::string first = bits_of(project.document());
  const std::int64_t version =
      library->find("p")->add_version({.name = "start"}, project.document()).id;
  work();
  save();
  const auto stored = reopen();
  EXPECT_TRUE(bits_of(stored->load()) == bits_of(project.document()));
  EXPECT_TRUE(bits_of(stored->load_version(version)) == first);
  stored->remove_version(version);
  EXPECT_TRUE(bits_of(stored->load()) == bits_of(project.document()));
  EXPECT_THROW(stored->load_version(version), NotFound);
}

TEST_F(Store, SizeDoesNotFollowTheNumberOfStrokes) {
  const auto size_after = [&](int strokes) {
    for (int i = 0; i < strokes; ++i) {
      draw(project, {.invert = i % 2 == 0}, {{100, 100}});
      save();
    }
    return fs::file_size(file);
  };
  const std::uintmax_t early = size_after(2);
  EXPECT_LT(size_after(40), early * 5 / 4);
}

TEST_F(Store, KeepsTheLastStepsAndNoMore) {
  const auto save_with_steps = [&] {
    library->find("p")->save(project.snapshot(), memo, project.history().steps_to_store());
  };
  work();
  edit(project, R"({"type": "layer_add", "object": "thing", "fill": {}})");
  for (int i = 0; i < limits::stored_steps - 3; ++i) {
    draw(project, {.invert = i % 2 == 0}, {{100, 100}});
    save_with_steps();
  }
  project.undo();
  save_with_steps();

  store::SavedWork stored = reopen()->load_work();
  Project resumed(std::move(stored.document));
  for (const sculpt::KeptStep& step : stored.steps) resumed.history().restore(step);
  ASSERT_EQ(resumed.history().undo_count(), limits::stored_steps);
  for (Project* each : {&project, &resumed}) each->redo();
  for (int i = 0; i <= limits::stored_steps; ++i) {
    for (Project* each : {&project, &resumed}) each->undo();
    ASSERT_TRUE(bits_of(resumed.document()) == bits_of(project.document())) << i;
  }
  const std::uintmax_t with_steps = fs::file_size(file);
  save();
  EXPECT_LT(fs::file_size(file), with_steps / 2);
}

TEST_F(Store, TheBinIsEmptiedAfterItsTime) {
  library->remove("p");
  library.reset();
  library = std::make_unique<Library>(data);
  const std::int64_t end =
      library->bin().begin()->second.time + std::chrono::seconds(limits::bin_life).count();
  library->expire(end - 1);
  EXPECT_EQ(library->bin().begin()->second.project, "p");
  library->expire(end);
  EXPECT_TRUE(fs::is_empty(data + "/bin"));
}

TEST_F(Store, FailingTheNthWriteLeavesTheOldStateOrTheNew) {
  save();
  const std::string old_file = contents(file);
  const std::string before = bits_of(project.document());
  work();
  const std::string after = bits_of(project.document());
  for (const bool stays_failing : {false, true}) {
    int writes = 0;
    for (bool has_failed = true; has_failed; ++writes) {
      formats::write_file(file, old_file);
      memo = {};
      {
        const FailingWrites failing(writes, stays_failing);
        const std::string message = error_of([&] { save(); });
        has_failed = FailingWrites::has_failed();
        ASSERT_THAT(message, HasSubstr(has_failed ? "the server's disk" : "no error")) << writes;
      }
      const std::string found = bits_of(reopen()->load());
      ASSERT_TRUE(found == after || (has_failed && found == before)) << writes;
      save();
      ASSERT_TRUE(bits_of(reopen()->load()) == after) << writes;
    }
    EXPECT_GT(writes, 20);
  }
}

TEST_F(Store, AProjectThatCannotBeMadeLeavesNoTrace) {
  for (int writes = 0; !library->has("q"); ++writes) {
    const FailingWrites failing(writes, true);
    error_of([&] { library->add("q", project.snapshot(), [](store::ProjectFile&) {}); });
    ASSERT_EQ(fs::exists(data + "/projects/q"), !FailingWrites::has_failed());
  }
  EXPECT_TRUE(fs::is_empty(data + "/scratch"));
}

TEST_F(Store, ANewerFormatIsRefusedByNameAndLeftUntouched) {
  std::string newer = contents(file);
  newer[63] = 4;
  formats::write_file(file, newer);
  EXPECT_THAT(reopen()->summary().fault.value_or(""),
              HasSubstr("\"p\" is stored in format 4, and this Burin reads format 3"));
  EXPECT_THROW(library->find("p")->load(), store::BadProject);
  EXPECT_THROW(save(), store::BadProject);
  EXPECT_TRUE(contents(file) == newer);
}

TEST_F(Store, DamageIsReportedAndSparesTheOtherProjects) {
  library->add("q", project.snapshot(), [](store::ProjectFile&) {});
  const std::string sound = contents(file);
  const std::string whole = bits_of(project.document());
  int reported = 0;
  for (std::size_t at = 0; at < sound.size(); at += 1021) {
    for (const std::string& damaged :
         {sound.substr(0, at) + '\0', std::string(sound).replace(at, 8, 8, '\x55')}) {
      formats::write_file(file, damaged);
      try {
        ASSERT_TRUE(bits_of(reopen()->load()) == whole) << at;
      } catch (const store::BadProject& error) {
        ASSERT_THAT(error.what(), HasSubstr("project \"p\" is damaged"));
        ASSERT_TRUE(library->find("p")->summary().fault);
        ++reported;
      }
    }
  }
  EXPECT_GT(reported, 50);
  library->remove("p");
  EXPECT_TRUE(bits_of(library->find("q")->load()) == whole);
}

TEST_F(Store, AProjectOfFormat1Opens) {
  fs::copy_file(BURIN_FIXTURES "/format-1.sqlite", file, fs::copy_options::overwrite_existing);
  const auto stored = reopen();
  const std::string archived = contents(BURIN_FIXTURES "/format-1.burin");
  const store::ArchiveReader archive(archived);
  const sculpt::Document document = stored->load();
  EXPECT_TRUE(bits_of(document) == bits_of(archive.current()));
  ASSERT_EQ(stored->versions().size(), 1U);
  EXPECT_EQ(stored->versions()[0].name, "Blank");
  EXPECT_TRUE(bits_of(stored->load_version(stored->versions()[0].id)) ==
              bits_of(archive.load(archive.versions().at(0))));

  const sculpt::SculptObject& square = document.objects.at(0);
  EXPECT_EQ(square.layers.at(1).name, "Détail");
  EXPECT_EQ(square.layers.at(1).strength, 0.5F);
  EXPECT_EQ(square.object.material.color_map->at(0, 0), glm::u8vec4(255, 0, 0, 255));
  EXPECT_EQ(square.object.material_at(1).color, glm::vec3(0, 0.5F, 0));
  const auto highest = [](const scene::HeightMap& map) { return std::ranges::max(*map.tile(0)); };
  EXPECT_NEAR(highest(flatten(square).displacement.value().map), 0.5461, 1e-4);
  for (const auto channel : {scene::overlay::blue, scene::overlay::cut, scene::overlay::mask})
    EXPECT_EQ(highest(flatten(square).overlays[channel].value()), 1);
  EXPECT_EQ(square.layers.back().name, "Paint");
  EXPECT_TRUE(square.layers.back().paint[scene::overlay::blue] ==
              flatten(square).overlays[scene::overlay::blue]);
  const sculpt::SculptObject& wedge = document.objects.at(1);
  EXPECT_EQ(wedge.udims, glm::ivec2(2, 1));
  EXPECT_FLOAT_EQ(wedge.layers.at(0).values.at(7, 0), 0.6F);
  EXPECT_EQ(wedge.object.mesh->vertices.at(1).uv, glm::vec2(2, 1));
  EXPECT_EQ(wedge.object.transform.rotate.y, 10);
  EXPECT_FLOAT_EQ(document.stamps.at("knot").shape.at(0, 0), 0.6F);
  EXPECT_EQ(document.environment.map->at(0, 0), glm::vec4(1, 0, 0, 1));
  EXPECT_EQ(document.lights.at(0).intensity, 7);
  EXPECT_EQ(document.render.exposure, 0.5F);
}

TEST_F(Store, AProjectOfFormat1GetsTheNewestFormatWhenItIsSaved) {
  fs::copy_file(BURIN_FIXTURES "/format-1.sqlite", file, fs::copy_options::overwrite_existing);
  const auto document = std::make_shared<const sculpt::Document>(reopen()->load());
  const std::string version = bits_of(reopen()->load_version(1));
  EXPECT_TRUE(contents(file) == contents(BURIN_FIXTURES "/format-1.sqlite"));
  store::SaveMemo fresh;
  reopen()->save(document, fresh);
  EXPECT_EQ(contents(file).at(63), 3);
  EXPECT_TRUE(bits_of(reopen()->load()) == bits_of(*document));
  EXPECT_TRUE(bits_of(reopen()->load_version(1)) == version);
}

TEST_F(Store, AProjectOfFormat2Opens) {
  fs::copy_file(BURIN_FIXTURES "/format-2.sqlite", file, fs::copy_options::overwrite_existing);
  const std::string archived = contents(BURIN_FIXTURES "/format-2.burin");
  const sculpt::Document document = reopen()->load();
  EXPECT_TRUE(bits_of(document) == bits_of(store::ArchiveReader(archived).current()));
  EXPECT_EQ(reopen()->versions().at(0).name, "Bare");

  const sculpt::SculptObject& square = document.objects.at(0);
  ASSERT_EQ(square.layers.size(), 4U);
  const sculpt::Layer& tiles = square.layers[1];
  EXPECT_EQ(tiles.fill.value().projection, scene::FillProjection::planar);
  EXPECT_EQ(tiles.fill.value().maps.height->levels[0].at(0, 0), 0xCCCC);
  EXPECT_EQ(tiles.compositing.blend, scene::HeightBlend::higher);
  EXPECT_EQ(tiles.compositing.masks.size(), 7U);
  EXPECT_EQ(tiles.compositing.masks.back().image->levels[0].width, 2);
  EXPECT_TRUE(tiles.paint[scene::overlay::layer_mask]);
  EXPECT_EQ(square.layers[2].fill.value().text, "Ü");
  EXPECT_EQ(square.layers[3].channels(), (std::array{true, true, true, true}));
  EXPECT_EQ(square.layers[3].compositing.opacity, 0.5F);
  EXPECT_TRUE(square.object.material.normal_map && square.object.material.emission_map);
  EXPECT_EQ(document.stamps.at("red").colors->levels[0].at(0, 0), glm::u8vec4(255, 0, 0, 255));
  const scene::Object flat = flatten(square);
  EXPECT_NEAR(flat.displacement.value().height(flat.displacement.value().map.at(2, 2)), 0.03, 1e-5);
  EXPECT_NEAR(flat.overlays[scene::overlay::metallic].value().at(16, 16), 0.5, 0.01);
}

TEST_F(Store, AProjectOfFormat3Opens) {
  fs::copy_file(BURIN_FIXTURES "/format-3.sqlite", file, fs::copy_options::overwrite_existing);
  const std::string archived = contents(BURIN_FIXTURES "/format-3.burin");
  const sculpt::Document document = reopen()->load();
  EXPECT_TRUE(bits_of(document) == bits_of(store::ArchiveReader(archived).current()));

  const scene::Object& part = document.objects.at(0).object;
  EXPECT_EQ(part.up, scene::UpAxis::z);
  EXPECT_EQ(part.unit, scene::Unit::inch);
  EXPECT_EQ(part.mesh->crease_angle, 25.0F);
  const scene::Object& smooth = document.objects.at(1).object;
  EXPECT_FALSE(smooth.unit || smooth.mesh->crease_angle);
  ASSERT_TRUE(smooth.mesh->has_mapped_cage());
  EXPECT_THAT(smooth.mesh->cage->sizes, testing::ElementsAre(4, 3));
  EXPECT_EQ(smooth.mesh->cage->vertices.at(smooth.mesh->cage->corners.back()).position,
            glm::vec3(1, 1, 0));
}

/// The real program on a flat square, in which a pixel of a 64-pixel view is a texel.
class Durability : public testing::Test {
 protected:
  void start() {
    server = std::make_unique<Process>(
        std::vector<std::string>{burin_program(), "serve", scene, "--port", "0", "--token", "t",
                                 "--data", folder / "data"},
        std::vector<std::string>{"BURIN_VALIDATE=0"});
    port = server->wait_for_port();
    client = std::make_unique<Client>(port, "/ws?token=t");
    client->hello(64, 64);
  }
  std::int64_t poke(int place) const {
    client->input({{"type", "stroke_begin"}, {"brush", {{"radius", 1}, {"strength", 1}}}});
    const glm::ivec2 texel(place % 32 * 2, place / 32 * 2);
    client->input(
        {{"type", "stroke_move"}, {"points", {{{"x", texel.x + 0.5}, {"y", texel.y + 0.5}}}}});
    return client->input({{"type", "stroke_end"}});
  }
  formats::Raster download() const {
    return formats::decode_exr(
        http_get(port, "/api/v1/projects/floor/objects/floor/displacement.exr?token=t").body);
  }
  static bool is_poked(const formats::Raster& map, int place) {
    return map.get(place % 32 * 2, place / 32 * 2, 0) > 0.501F;
  }

  TemporaryFolder folder;
  std::string mesh = folder.write("floor.obj", to_obj(examples::plane(1)));
  std::string scene = folder.write("floor.json", R"({
      "camera": {"position": [0, 100, 0], "target": [0, 0, 0], "up": [0, 0, -1], "fov": 1.145877},
      "objects": [{"mesh": "floor.obj", "displacement": {"resolution": 64, "scale": 1}}], "render": {"samples": 1, "bounces": 0}})");
  std::unique_ptr<Process> server;
  std::unique_ptr<Client> client;
  int port = 0;
};

TEST_F(Durability, AHundredKillsLoseNoSavedStroke) {
  std::mt19937 random(1);
  std::vector<int> saved;
  for (int round = 0; round <= 100; ++round) {
    start();
    const formats::Raster map = download();
    for (const int place : saved)
      ASSERT_TRUE(is_poked(map, place)) << place << " after kill " << round;
    // Strokes go on after the one that is waited for, so that the kill meets saves under way.
    const int awaited = static_cast<int>(random() % 4);
    for (int i = 0; i < 10; ++i) {
      const std::int64_t seq = poke(10 * round + i);
      if (i == awaited) client->wait_until_saved(seq);
      if (i <= awaited) saved.push_back(10 * round + i);
      if (i > awaited) usleep(random() % 1500);
    }
    usleep(random() % 3000);
    server.reset();
  }
}

TEST_F(Durability, SigtermSavesEvenAnOpenStrokeAndTheSourceIsLeftAlone) {
  const std::string source = contents(scene);
  start();
  client->input({{"type", "stroke_begin"}, {"brush", {{"radius", 1}, {"strength", 1}}}});
  client->frame_for(
      client->input({{"type", "stroke_move"}, {"points", {{{"x", 0.5}, {"y", 0.5}}}}}));
  EXPECT_EQ(server->stop().status, 0);
  EXPECT_EQ(contents(scene), source);
  start();
  EXPECT_TRUE(is_poked(download(), 0));
}

TEST_F(Durability, ASecondServerOnTheFolderIsRefused) {
  start();
  const Outcome second =
      Process({burin_program(), "serve", scene, "--port", "0", "--data", folder / "data"}).wait();
  EXPECT_EQ(second.status, 1);
  EXPECT_THAT(second.err, HasSubstr("another server is using the data folder"));
}

TEST_F(Durability, WhenWritesFailTheArtistIsToldAndSavingResumes) {
  start();
  client->frame_for(0, true);
  const auto limit_files_to = [&](rlim_t bytes) {
    const rlimit limit{bytes, RLIM_INFINITY};
    ASSERT_EQ(prlimit(server->id(), RLIMIT_FSIZE, &limit, nullptr), 0);
  };
  limit_files_to(1000);
  const std::int64_t seq = poke(5);
  EXPECT_THAT(client->notice("storage")["fault"].get<std::string>(),
              HasSubstr("the server's disk"));
  EXPECT_TRUE(is_poked(download(), 5));
  const std::string rescued = http_get(port, "/api/v1/projects/floor/archive.burin?token=t").body;
  EXPECT_GT(store::ArchiveReader(rescued).current().objects[0].layers[0].values.at(10, 63), 0.501F);

  limit_files_to(RLIM_INFINITY);
  EXPECT_EQ(client->notice("storage")["fault"], json());
  client->wait_until_saved(seq);
  server.reset();
  start();
  EXPECT_TRUE(is_poked(download(), 5));
}

}  // namespace
}  // namespace burin::test
