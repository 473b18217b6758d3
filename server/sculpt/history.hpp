#pragma once

#include <deque>

#include "base/limits.hpp"
#include "server/sculpt/document.hpp"
#include "server/sculpt/marks.hpp"

namespace burin::sculpt {

/// One step of the history. The two documents differ by this step's work and no other.
struct Step {
  Snapshot before;
  Snapshot after;
  Marks marks;
  std::size_t bytes = 0;  ///< That it keeps alive.
};

/// The steps that can be undone and redone. The oldest go when a limit is passed; the newest stays
/// whatever its size.
class History {
 public:
  explicit History(std::size_t max_steps = limits::history_steps,
                   std::size_t max_bytes = limits::history_bytes)
      : max_steps_(max_steps), max_bytes_(max_bytes) {}

  /// Adds a step that is done, and forgets those that were undone.
  void push(Step step);
  /// Each returns the step to take, or null if there is none.
  const Step* undo() { return done_ > 0 ? &steps_[--done_] : nullptr; }
  const Step* redo() { return done_ < steps_.size() ? &steps_[done_++] : nullptr; }
  /// Forgets one of those, which could not be taken.
  void drop(const Step* step);
  /// The latest step that is done, or null.
  const Step* latest() const { return done_ > 0 ? &steps_[done_ - 1] : nullptr; }

  int undo_count() const { return static_cast<int>(done_); }
  int redo_count() const { return static_cast<int>(steps_.size() - done_); }

 private:
  std::size_t max_steps_;
  std::size_t max_bytes_;
  std::deque<Step> steps_;
  std::size_t done_ = 0;
};

}  // namespace burin::sculpt
