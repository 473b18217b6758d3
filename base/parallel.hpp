#pragma once

#include <cstddef>
#include <functional>

namespace burin {

/// Calls `body(i)` for every i below `count`, on all cores. Threads take `grain` indices at a time,
/// which should be worth about 50 microseconds. The first exception ends the loop and is passed on.
void parallel_for(std::size_t count, std::size_t grain,
                  const std::function<void(std::size_t)>& body);

}  // namespace burin
