#include "platform/cores.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <thread>
#include <vector>

namespace lutra::platform {

void Cores::operator()(std::size_t count, const std::function<void(std::size_t)>& job) const {
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    try {
      for (std::size_t index = next++; index < count; index = next++) job(index);
    } catch (...) {
      next = count;
      throw;
    }
  };
  const std::size_t wanted = std::min<std::size_t>(count, threads > 0 ? threads : std::thread::hardware_concurrency());
  // A future waits for its thread when it is destroyed. One that can get no thread runs when it is asked.
  std::vector<std::future<void>> others;
  while (others.size() + 1 < wanted) others.push_back(std::async(std::launch::async | std::launch::deferred, work));
  work();
  for (std::future<void>& other : others) other.get();
}

}  // namespace lutra::platform
