#pragma once

#include <deque>

#include "base/limits.hpp"
#include "server/sculpt/dab.hpp"
#include "server/sculpt/marks.hpp"

namespace burin::sculpt {

/// One step of the history. Swapping its tiles with the maps' undoes it, and again redoes it.
struct Step {
  std::vector<LooseTile> tiles;
  Marks marks;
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
  /// The step to swap, or null if there is none.
  Step* undo() { return done_ > 0 ? &steps_[--done_] : nullptr; }
  Step* redo() { return done_ < steps_.size() ? &steps_[done_++] : nullptr; }

  int undo_count() const { return static_cast<int>(done_); }
  int redo_count() const { return static_cast<int>(steps_.size() - done_); }

 private:
  std::size_t max_steps_;
  std::size_t max_bytes_;
  std::deque<Step> steps_;
  std::size_t done_ = 0;
};

}  // namespace burin::sculpt
