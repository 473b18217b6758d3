#pragma once

#include <set>

#include "base/stopwatch.hpp"
#include "server/projects/open_project.hpp"
#include "server/store/library.hpp"

namespace burin::projects {

/// A server's projects, stored and open. Any thread may use it.
class ProjectRegistry {
 public:
  ProjectRegistry(const std::filesystem::path& data, const sculpt::Overrides& overrides)
      : library_(data), overrides_(overrides) {}

  store::Library& library() { return library_; }

  /// The project that `serve` was started on. It is never closed for being idle.
  const std::string& served() const { return served_; }
  /// Call it before other threads come.
  void set_served(std::string id) { served_ = std::move(id); }

  /// Loads it if need be. Throws NotFound, Busy, or the store's errors.
  std::shared_ptr<OpenProject> open(const std::string& id);
  /// Null unless it is open. It never waits.
  std::shared_ptr<OpenProject> find_open(const std::string& id);
  std::vector<std::shared_ptr<OpenProject>> all_open();
  /// Saves it if it can, and moves it to the bin.
  void remove(const std::string& id);

  /// Frees the memory of saved projects that nobody has used for a while.
  void close_idle();
  /// Frees some memory: an idle project's, or else that of the oldest steps of the largest history.
  /// Returns false if there is none to free.
  bool shed();
  /// Saves all, and returns a sentence for each project that could not be saved.
  std::vector<std::string> flush();

 private:
  struct Open {
    std::shared_ptr<OpenProject> open_project;
    Stopwatch since_use;
  };

  /// Those that are saved and unused, the last to be used first.
  std::vector<const Open*> find_idle();

  store::Library library_;
  sculpt::Overrides overrides_;
  std::string served_;
  std::mutex mutex_;
  std::condition_variable settled_;
  std::map<std::string, Open> open_;
  std::set<std::string> changing_;  ///< Being loaded or removed.
};

}  // namespace burin::projects
