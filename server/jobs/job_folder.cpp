#include "server/jobs/job_folder.hpp"

#include <sys/stat.h>

#include <fstream>
#include <nlohmann/json.hpp>
#include <set>

#include "base/limits.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/scene/scene_json.hpp"
#include "server/store/library.hpp"

namespace burin::jobs {

namespace fs = std::filesystem;

void JobFolder::create(std::string_view archive, const fs::path& twin,
                       const std::vector<scene::Camera>& cameras) const {
  nlohmann::json list;
  for (const scene::Camera& camera : cameras) list.push_back(scene::as_json(camera));
  try {
    fs::create_directories(path_ / "frames");
    fs::create_directories(path_ / "runs");
    std::error_code has_no_twin;
    fs::create_hard_link(twin, scene(), has_no_twin);
    if (has_no_twin) formats::write_file(scene(), archive, formats::Sync::to_disk);
    formats::write_file(path_ / "cameras.json", dump_json(list), formats::Sync::to_disk);
    store::sync_folder(path_);
  } catch (const std::runtime_error& error) {
    throw store::StorageFailed("the server cannot keep the job: {}", error.what());
  }
}

std::vector<std::string> JobFolder::arguments(const Job& job) {
  std::vector<std::string> words = job.spec.flags();
  words.insert(words.begin(),
               {"render", "scene.burin", "--cameras", "cameras.json", "--resume", "--spare-disk",
                "--preview", "preview.jpg", "-o", "frames/frame." + job.spec.format});
  return words;
}

std::vector<Result> JobFolder::results(const Job& job) const {
  std::set<std::string> names;
  std::error_code ignored;
  for (fs::directory_iterator entry(path_ / "frames", ignored); entry != fs::directory_iterator();
       entry.increment(ignored))
    names.insert(entry->path().filename());
  std::vector<Result> found;
  for (int frame = 1; frame <= job.frames; ++frame) {
    const std::size_t before = found.size();
    for (const tracer::Pass pass : job.spec.passes) {
      std::string name = job.spec.file_for("frame." + job.spec.format, frame, pass);
      if (names.contains(name)) found.push_back({frame, pass, std::move(name)});
    }
    if (found.size() < before + job.spec.passes.size()) found.resize(before);
  }
  return found;
}

std::vector<int> JobFolder::missing_frames(const Job& job) const {
  const std::vector<Result> found = results(job);
  std::vector<int> missing;
  for (int frame = 1; frame <= job.frames; ++frame) {
    if (!std::ranges::binary_search(found, frame, {}, &Result::frame)) missing.push_back(frame);
  }
  return missing;
}

nlohmann::json JobFolder::stats() const {
  nlohmann::json sum = nlohmann::json::object();
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(path_ / "runs", ignored)) {
    if (entry.path().extension() != ".json") continue;
    nlohmann::json run = parse_json(formats::read_file(entry.path(), limits::scene_file_bytes));
    for (const char* key : {"load_ms", "compile_ms", "trace_ms", "device_ms"})
      run[key] = run.value(key, 0.0) + sum.value(key, 0.0);
    for (const char* key : {"rays", "frames"})
      run[key] = run.value(key, std::uint64_t{0}) + sum.value(key, std::uint64_t{0});
    sum = std::move(run);
  }
  return sum;
}

std::uint64_t JobFolder::bytes() const {
  std::uint64_t sum = 0;
  std::error_code error;
  for (fs::recursive_directory_iterator entry(path_, error);
       entry != fs::recursive_directory_iterator(); entry.increment(error)) {
    struct stat status {};
    if (stat(entry->path().c_str(), &status) == 0 && S_ISREG(status.st_mode))
      sum += status.st_size / std::max<nlink_t>(status.st_nlink, 1);
  }
  return sum;
}

std::string JobFolder::logged_error(const std::string& run) const {
  constexpr std::string_view mark = "burin: ";
  std::ifstream lines(log(run));
  std::string cause;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(mark)) cause = line.substr(mark.size(), 1000);
  }
  return cause;
}

Parts read_in_parts(const fs::path& file) {
  const auto stream = std::make_shared<std::ifstream>(file, std::ios::binary);
  if (!*stream) throw NotFound("not_found", "there is no {} yet", file.filename().string());
  return [stream] {
    std::string part(256 * limits::kibibyte, '\0');
    stream->read(part.data(), std::ssize(part));
    if (stream->bad()) throw Error("a result cannot be read: {}", system_message());
    part.resize(stream->gcount());
    return part;
  };
}

}  // namespace burin::jobs
