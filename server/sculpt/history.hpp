#pragma once

#include <list>
#include <mutex>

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

/// A step as it is stored. It does not keep its documents alive, so that it can be shed meanwhile.
struct KeptStep {
  std::weak_ptr<const Document> before;
  std::weak_ptr<const Document> after;
  std::string person;
  bool is_undone = false;
};

/// The steps that can be undone and redone. Each person takes back only their own, and of those
/// first the ones that are not from another of their connections.
///
/// The oldest steps of whoever holds the most go when a limit is passed; the newest step stays
/// whatever its size. Any thread may use it.
class History {
 public:
  explicit History(std::size_t max_steps = limits::history_steps,
                   std::size_t max_bytes = limits::history_bytes)
      : max_steps_(max_steps), max_bytes_(max_bytes) {}

  using StepPointer = std::shared_ptr<const Step>;

  /// Adds a step that is done, and forgets those that its author has undone.
  void push(Step step);
  /// Adds a step from an earlier run.
  void restore(const KeptStep& step);
  /// Each returns the step to take, or null if there is none.
  StepPointer undo(const Author& author) { return turn_over(author, false); }
  StepPointer redo(const Author& author) { return turn_over(author, true); }
  /// Forgets a step.
  void drop(const StepPointer& step);
  /// The step that was done last, unless one has been undone since.
  StepPointer latest() const;
  /// The connection has ended, and its steps pass to its person.
  void release_connection(std::int64_t connection);

  /// The newest steps, in order.
  std::vector<KeptStep> steps_to_store() const;
  /// It rises with each step that is done, undone or redone.
  std::int64_t revision() const;
  /// What all but the newest step hold.
  std::size_t spare_bytes() const;
  /// Forgets the oldest steps until about this much is free.
  void shed(std::size_t bytes);

  int undo_count(const Author& author = {}) const { return count(author, false); }
  int redo_count(const Author& author = {}) const { return count(author, true); }

 private:
  struct Entry {
    std::shared_ptr<Step> step;
    std::size_t bytes;  ///< That it keeps alive.
    bool is_undone = false;
  };

  static Entry entry_for(Step step, bool is_undone);
  StepPointer turn_over(const Author& author, bool is_undone);
  int count(const Author& author, bool is_undone) const;
  bool trim();

  std::size_t max_steps_;
  std::size_t max_bytes_;
  mutable std::mutex mutex_;
  std::list<Entry> entries_;  ///< In the order in which they were last done or undone.
  std::int64_t revision_ = 0;
};

}  // namespace burin::sculpt
