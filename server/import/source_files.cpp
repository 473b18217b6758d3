#include "server/import/source_files.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "base/digest.hpp"
#include "base/json_reader.hpp"

namespace burin::imports {
namespace {

namespace fs = std::filesystem;

/// Empty if the file is missing.
std::string stamp_of(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return "";
  return fmt::format("{} {}.{} {}.{}", status.st_size, status.st_mtim.tv_sec,
                     status.st_mtim.tv_nsec, status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
}

}  // namespace

SourceFiles SourceFiles::of(const std::string& scene, const std::vector<std::string>& files) {
  SourceFiles sources;
  sources.scene_ = fs::absolute(scene).lexically_normal();
  std::set<std::string> paths{sources.scene_};
  for (const std::string& file : files) paths.insert(fs::absolute(file));
  std::set<fs::path> seen;
  for (const std::string& path : paths) {
    std::string stamp = stamp_of(path);
    if (!stamp.empty() &&
        (seen.insert(fs::weakly_canonical(path)).second || path == sources.scene_))
      sources.files_.push_back({path, std::move(stamp), to_hex(file_digest(path))});
  }
  return sources;
}

// A path need not be UTF-8, so the note is no JSON, but fields that each end in a zero byte.
std::string SourceFiles::note() const {
  std::string text = scene_ + '\0';
  for (const File& file : files_) text += file.path + '\0' + file.stamp + '\0' + file.digest + '\0';
  return text;
}

SourceFiles SourceFiles::parse(const std::string& note) {
  SourceFiles sources;
  if (note.empty()) return sources;
  if (!note.ends_with('\0')) {
    // Formats 1 and 2 have the scene's time and its path.
    sources.scene_ = note.substr(note.find(' ') + 1);
    sources.knows_only_scene_ = true;
    std::error_code error;
    const auto time = fs::last_write_time(sources.scene_, error).time_since_epoch().count();
    const bool is_same = note.starts_with(fmt::format("{} ", time));
    sources.files_ = {{sources.scene_, is_same ? stamp_of(sources.scene_) : ""}};
    return sources;
  }
  std::istringstream fields(note);
  std::getline(fields, sources.scene_, '\0');
  for (File file; std::getline(fields, file.path, '\0') && std::getline(fields, file.stamp, '\0') &&
                  std::getline(fields, file.digest, '\0');)
    sources.files_.push_back(file);
  return sources;
}

bool SourceFiles::has_same_scene(const std::string& path) const {
  const auto scene = std::ranges::find(files_, scene_, &File::path);
  return scene != files_.end() && scene->digest == to_hex(file_digest(path));
}

SourceFiles SourceFiles::moved_to(const std::string& scene) const {
  SourceFiles moved = *this;
  moved.scene_ = fs::absolute(scene).lexically_normal();
  for (File& file : moved.files_) {
    const fs::path beside = fs::path(moved.scene_).parent_path() /
                            fs::path(file.path).lexically_relative(fs::path(scene_).parent_path());
    if (!stamp_of(beside).empty()) file.path = beside;
  }
  return moved;
}

SourceFiles::Changes SourceFiles::changes() const {
  Changes found;
  for (const File& file : files_) {
    const std::string stamp = stamp_of(file.path);
    if (stamp.empty() || (stamp != file.stamp && to_hex(file_digest(file.path)) != file.digest))
      (stamp.empty() ? found.missing : found.changed)
          .push_back(as_name(fs::path(file.path).filename().string()));
  }
  return found;
}

}  // namespace burin::imports
