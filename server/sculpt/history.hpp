#pragma once

#include <list>

#include "base/limits.hpp"
#include "server/sculpt/dirty_spheres.hpp"
#include "server/sculpt/document.hpp"

namespace burin::sculpt {

struct Author {
  std::string person;
  std::int64_t connection = 0;  ///< 0 for a request, and for a connection that has ended.
};

/// One step of the history. The two documents differ by this step's work and no other.
struct Step {
  Snapshot before;
  Snapshot after;
  DirtySpheres dirty;
  Author author;
};

/// The steps that can be undone and redone. Each person takes back only their own, and of those
/// first the ones that are not from another of their connections.
///
/// The oldest steps of whoever holds the most go when a limit is passed; the newest step stays
/// whatever its size.
class History {
 public:
  explicit History(std::size_t max_steps = limits::history_steps,
                   std::size_t max_bytes = limits::history_bytes)
      : max_steps_(max_steps), max_bytes_(max_bytes) {}

  /// Adds a step that is done, and forgets those that its author has undone.
  void push(Step step);
  /// Each returns the step to take, or null if there is none.
  const Step* undo(const Author& author) { return turn_over(author, false); }
  const Step* redo(const Author& author) { return turn_over(author, true); }
  /// Forgets a step.
  void drop(const Step* step);
  /// The step that was done last, unless one has been undone since.
  const Step* latest() const;
  /// The connection has ended, and its steps pass to its person.
  void release_connection(std::int64_t connection);

  int undo_count(const Author& author = {}) const { return count(author, false); }
  int redo_count(const Author& author = {}) const { return count(author, true); }

 private:
  struct Entry {
    Step step;
    std::size_t bytes;  ///< That it keeps alive.
    bool is_undone = false;
  };

  const Step* turn_over(const Author& author, bool is_undone);
  int count(const Author& author, bool is_undone) const;
  bool trim();

  std::size_t max_steps_;
  std::size_t max_bytes_;
  std::list<Entry> entries_;  ///< In the order in which they were last done or undone.
  std::map<std::string, std::array<int, 2>> counts_;  ///< For each person: done, and undone.
};

}  // namespace burin::sculpt
