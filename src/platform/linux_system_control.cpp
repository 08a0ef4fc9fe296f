#include <cmath>
#include <csignal>
#include <thread>

#include <spawn.h>
#include <sys/timex.h>
#include <sys/wait.h>

#include "platform/descriptor.hpp"
#include "platform/linux_devices.hpp"

namespace lutra::platform {
namespace {

pid_t spawn(Names words) {
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  // The child must not inherit the signals that this program holds back or ignores.
  sigset_t none;
  sigset_t all;
  sigemptyset(&none);
  sigfillset(&all);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setsigdefault(&attributes, &all);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
  pid_t child = 0;
  const int error = posix_spawnp(&child, arguments[0], nullptr, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  errno = error;
  if (error != 0) throw_errno("cannot run " + words[0]);
  return child;
}

}  // namespace

void LinuxSystemControl::step_clock(double seconds) {
  // A relative step, which loses no time between reading the clock and setting it.
  const double whole_s = std::floor(seconds);
  timex change{};
  change.modes = ADJ_SETOFFSET | ADJ_NANO;
  change.time = {static_cast<time_t>(whole_s),
                 std::min<suseconds_t>(static_cast<suseconds_t>((seconds - whole_s) * 1e9), 999'999'999)};
  if (adjtimex(&change) < 0) throw_errno("cannot set the clock");
}

void LinuxSystemControl::trim_clock(double rate_ppm) {
  timex change{};
  change.modes = ADJ_FREQUENCY;
  change.freq = std::lround(rate_ppm * 65536);
  if (adjtimex(&change) < 0) throw_errno("cannot trim the clock");
}

void LinuxSystemControl::run(const Names& words) {
  if (words.empty()) throw Error{"there is no command to run"};
  const pid_t child = spawn(words);
  int status = 0;
  for (Duration waited{}; waitpid(child, &status, WNOHANG) == 0; waited += 10ms) {
    if (waited == 30s) kill(child, SIGKILL);
    std::this_thread::sleep_for(10ms);
  }
  if (!WIFEXITED(status)) throw Error{"{} was ended by signal {}", words[0], WTERMSIG(status)};
  if (WEXITSTATUS(status) != 0) throw Error{"{} failed with code {}", words[0], WEXITSTATUS(status)};
}

}  // namespace lutra::platform
