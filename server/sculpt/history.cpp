#include "server/sculpt/history.hpp"

namespace burin::sculpt {

void History::push(Step step) {
  steps_.resize(done_);
  steps_.push_back(std::move(step));
  const auto bytes_of = [](const Step& one) {
    return one.tiles.size() * sizeof(scene::HeightMap::Tile);
  };
  std::size_t bytes = 0;
  for (const Step& kept : steps_) bytes += bytes_of(kept);
  while (steps_.size() > 1 && (steps_.size() > max_steps_ || bytes > max_bytes_)) {
    bytes -= bytes_of(steps_.front());
    steps_.pop_front();
  }
  done_ = steps_.size();
}

}  // namespace burin::sculpt
