#pragma once

#include <cstddef>
#include <functional>

namespace burin {

/// Calls `body(i)` for every i below `count`, on all cores. Threads take `grain` indices at a time,
/// and none is started for a single grain, so a grain should be worth about 100 microseconds.
void parallel_for(std::size_t count, std::size_t grain,
                  const std::function<void(std::size_t)>& body);

}  // namespace burin
