#include "seed_runs.hpp"

#include <charconv>
#include <csignal>
#include <map>
#include <numeric>
#include <thread>

#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/error.hpp"
#include "commands.hpp"
#include "storage/durability.hpp"

namespace lutra::cli {
namespace {

// The processes that are running, with their seeds. The destructor ends them.
class Children {
public:
  Children() = default;
  Children(const Children&) = delete;
  Children& operator=(const Children&) = delete;

  ~Children() {
    for (const auto& [child, seed] : running_) {
      kill(child, SIGKILL);
      waitpid(child, nullptr, 0);
    }
  }

  std::size_t size() const { return running_.size(); }

  void start(std::uint64_t seed, const std::function<void(std::uint64_t)>& work) {
    std::fflush(nullptr);
    const pid_t child = fork();
    if (child < 0) throw Error{"cannot start a process: {}", std::generic_category().message(errno)};
    if (child > 0) {
      running_[child] = seed;
      return;
    }
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    storage::give_up_durability();
    try {
      work(seed);
    } catch (const std::exception& error) {
      fmt::print(stderr, "lutra: seed {}: {}\n", seed, error.what());
      _exit(exit_bad_input);
    }
    _exit(exit_yes);
  }

  // The seed of the next to end, and what killed it.
  std::pair<std::uint64_t, std::string> await_one() {
    int status = 0;
    const auto child = running_.extract(wait(&status));
    if (!child) throw Error{"a run was lost: {}", std::generic_category().message(errno)};
    if (WIFEXITED(status) && WEXITSTATUS(status) != exit_yes) throw InputError{"the other seeds are not run"};
    return {child.mapped(), WIFSIGNALED(status) ? fmt::format("ended by signal {}", WTERMSIG(status)) : ""};
  }

private:
  std::map<pid_t, std::uint64_t> running_;
};

}  // namespace

std::vector<std::uint64_t> parse_seeds(std::string_view text) {
  constexpr std::uint64_t max_seeds = 10000;
  const auto number = [&](std::string_view digits) {
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value);
    if (error != std::errc{} || end != digits.end()) throw InputError{"--seeds: '{}' is not such as 1..20", text};
    return value;
  };
  const std::size_t dots = text.find("..");
  const std::uint64_t first = number(text.substr(0, dots));
  const std::uint64_t last = dots == std::string_view::npos ? first : number(text.substr(dots + 2));
  if (last < first || last - first >= max_seeds)
    throw InputError{"--seeds: '{}' must rise, and hold at most {} seeds", text, max_seeds};
  std::vector<std::uint64_t> seeds(last - first + 1);
  std::iota(seeds.begin(), seeds.end(), first);
  return seeds;
}

void run_seeds(const std::vector<std::uint64_t>& seeds, unsigned jobs, const std::function<void(std::uint64_t)>& work,
               const std::function<bool(std::uint64_t, const std::string& crash)>& done) {
  if (jobs == 0) jobs = std::max(1U, std::thread::hardware_concurrency());
  Children children;
  for (auto next = seeds.begin(); next != seeds.end() || children.size() > 0;) {
    if (next != seeds.end() && children.size() < jobs) {
      children.start(*next++, work);
    } else if (const auto [seed, crash] = children.await_one(); !done(seed, crash)) {
      return;
    }
  }
}

}  // namespace lutra::cli
