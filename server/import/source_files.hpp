#pragma once

#include <string>
#include <vector>

namespace burin::imports {

/// The files that `serve` made a project of, as they were then.
class SourceFiles {
 public:
  struct Changes {
    std::vector<std::string> changed;
    std::vector<std::string> missing;
  };

  /// As they are now. `files` are those that the scene was read from.
  static SourceFiles of(const std::string& scene, const std::vector<std::string>& files);
  /// From a project's note, which may be empty.
  static SourceFiles parse(const std::string& note);
  std::string note() const;

  /// The absolute path of the file that `serve` was given; empty if there was none.
  const std::string& scene() const { return scene_; }
  /// Whether the note is of the kind that knows nothing but that file's time.
  bool knows_only_scene() const { return knows_only_scene_; }
  /// Whether this file has the bytes that the scene had.
  bool has_same_scene(const std::string& path) const;
  /// The same files beside a scene that has moved.
  SourceFiles moved_to(const std::string& scene) const;

  /// By their contents; a file that was only touched is the same.
  Changes changes() const;

 private:
  struct File {
    std::string path;
    std::string stamp;  ///< Its size and times, which spare a look at the content.
    std::string digest;
  };

  std::string scene_;
  std::vector<File> files_;
  bool knows_only_scene_ = false;
};

}  // namespace burin::imports
