#include "server/sculpt/history.hpp"

#include <algorithm>

#include "server/sculpt/rebase.hpp"

namespace burin::sculpt {

void History::push(Step step) {
  // Done, it holds what only the older document has, and undone the reverse.
  step.bytes =
      std::max(bytes_only_in(*step.before, *step.after), bytes_only_in(*step.after, *step.before));
  steps_.resize(done_);
  steps_.push_back(std::move(step));
  std::size_t bytes = 0;
  for (const Step& kept : steps_) bytes += kept.bytes;
  while (steps_.size() > 1 && (steps_.size() > max_steps_ || bytes > max_bytes_)) {
    bytes -= steps_.front().bytes;
    steps_.pop_front();
  }
  done_ = steps_.size();
}

void History::drop(const Step* step) {
  const auto found = std::ranges::find_if(steps_, [&](const Step& kept) { return &kept == step; });
  if (std::cmp_less(found - steps_.begin(), done_)) --done_;
  steps_.erase(found);
}

}  // namespace burin::sculpt
