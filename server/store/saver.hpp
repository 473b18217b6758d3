#pragma once

#include <condition_variable>
#include <thread>

#include "server/store/project_file.hpp"

namespace burin::store {

/// Saves a project on a thread of its own. It skips to the newest document, and after a failure it
/// keeps trying. Any thread may use it, and only `flush` waits for the disk.
class Saver {
 public:
  struct Progress {
    std::int64_t wanted = 0;   ///< The number of the newest document,
    std::int64_t durable = 0;  ///< and of the newest that is safe on disk.
    std::optional<std::string> fault;
  };

  /// `stored` is what the file holds. `on_progress` is called on the saver's thread.
  Saver(std::shared_ptr<ProjectFile> file, sculpt::Snapshot stored,
        std::function<void()> on_progress);

  /// Returns the document's number.
  std::int64_t save(sculpt::Snapshot document, const sculpt::History& history);
  /// A picture for the list of projects. A failure to store it is passed over.
  void keep_thumbnail(scene::ColorImage picture);
  Progress progress() const;

  /// Waits until all is saved, or one more attempt has failed.
  Progress flush();

 private:
  void run(const std::stop_token& stop);
  void store_thumbnail(scene::ColorImage picture);

  std::shared_ptr<ProjectFile> file_;
  std::function<void()> on_progress_;
  mutable std::mutex mutex_;
  std::condition_variable_any changed_;
  sculpt::Snapshot newest_;
  std::vector<sculpt::KeptStep> steps_;
  std::int64_t revision_ = 0;  ///< Of the history.
  Progress progress_;
  std::optional<scene::ColorImage> thumbnail_;
  std::int64_t attempts_begun_ = 0;
  std::int64_t attempts_ended_ = 0;
  bool is_hurried_ = false;
  std::jthread thread_;
};

}  // namespace burin::store
