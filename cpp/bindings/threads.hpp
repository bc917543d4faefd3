// Shares a loop among threads.
#pragma once

#include <cstddef>
#include <functional>

namespace dropflow::loops {

/// Calls work(0) … work(count − 1), in any order, on up to `threads` threads, the caller's among
/// them. Safe from several threads at once, and after a fork. `work` must not throw.
void parallel_for(std::size_t count, unsigned threads,
                  const std::function<void(std::size_t)>& work);

} // namespace dropflow::loops
