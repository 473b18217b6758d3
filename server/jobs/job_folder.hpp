#pragma once

#include "server/jobs/job.hpp"

namespace burin::jobs {

struct Result {
  int frame;
  tracer::Pass pass;
  std::string name;
};

/// Gives the next part of a download each time that it is called, and nothing at the end. It
/// throws if the rest cannot be read.
using Parts = std::function<std::string()>;

/// All that a job needs and makes, so that any machine that sees the folder can render it. A frame
/// is done when its pictures are there.
class JobFolder {
 public:
  explicit JobFolder(std::filesystem::path path) : path_(std::move(path)) {}

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path scene() const { return path_ / "scene.burin"; }
  std::filesystem::path preview() const { return path_ / "preview.jpg"; }
  bool has_preview() const {
    std::error_code is_missing;
    return std::filesystem::exists(preview(), is_missing);
  }
  std::filesystem::path picture(const Result& result) const {
    return path_ / "frames" / result.name;
  }
  std::filesystem::path log(const std::string& run) const {
    return path_ / "runs" / (run + ".log");
  }

  /// Makes the folder, durably. If `twin` is a file with the same scene, the two share their room.
  void create(std::string_view archive, const std::filesystem::path& twin,
              const std::vector<scene::Camera>& cameras) const;
  /// The arguments of `burin` that render the missing frames, from inside the folder. A run should
  /// add `--stats runs/NAME.json`.
  static std::vector<std::string> arguments(const Job& job);

  /// Those of whole frames, in order.
  std::vector<Result> results(const Job& job) const;
  std::vector<int> missing_frames(const Job& job) const;
  nlohmann::json stats() const;
  /// Of its files. One that several jobs share counts for each by its part.
  std::uint64_t bytes() const;
  /// The cause that the log of a failed run gives, if any.
  std::string logged_error(const std::string& run) const;

  /// The results as a ZIP file. The same results give the same bytes.
  Parts zip(const std::vector<Result>& results) const;

 private:
  std::filesystem::path path_;
};

/// Throws NotFound if it cannot be opened.
Parts read_in_parts(const std::filesystem::path& file);

}  // namespace burin::jobs
