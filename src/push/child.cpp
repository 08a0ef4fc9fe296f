#include "push/child.hpp"

#include <algorithm>
#include <atomic>
#include <csignal>
#include <thread>

#include <grp.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include "platform/descriptor.hpp"

namespace lutra::push {
namespace {

std::atomic<bool> has_had_signal = false;

// Files in memory never make a writer wait as pipes do, and need no room on the disk.
platform::Descriptor memory_file(std::string_view contents = {}) {
  platform::Descriptor file{memfd_create("child", MFD_CLOEXEC), "cannot make a file in memory"};
  if (pwrite(file.get(), contents.data(), contents.size(), 0) != std::ssize(contents))
    platform::throw_errno("cannot write to a file in memory");
  return file;
}

std::string contents_of(const platform::Descriptor& file) {
  constexpr off_t most_bytes = 64 << 20;
  std::string text(std::clamp<off_t>(lseek(file.get(), 0, SEEK_END), 0, most_bytes), '\0');
  text.resize(std::max<ssize_t>(pread(file.get(), text.data(), text.size(), 0), 0));
  return text;
}

bool become(const Account& account) {
  return account.user == geteuid() ||
         (setgroups(1, &account.group) == 0 && setgid(account.group) == 0 && setuid(account.user) == 0);
}

}  // namespace

std::string Ended::complaint() const {
  constexpr std::size_t most_lines = 3;
  const Names lines = split(errors, "\r\n");
  if (lines.empty()) return code == not_found ? "it is not installed" : fmt::format("it ended with code {}", code);
  return one_line(join(std::span{lines}.last(std::min(lines.size(), most_lines)), "; "));
}

Ended run(const Child& child) {
  const std::array streams{memory_file(child.input), memory_file(), memory_file()};
  Names words = child.words;
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });

  const pid_t process = fork();
  if (process < 0) platform::throw_errno("cannot run " + words.front());
  if (process == 0) {
    for (int number = 0; number < std::ssize(streams); ++number) dup2(streams[number].get(), number);
    if (child.is_detached) setsid();
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    if (child.account && !become(*child.account)) _exit(Ended::not_found - 1);
    execvp(arguments.front(), arguments.data());
    _exit(Ended::not_found);
  }

  constexpr Duration step = 10ms;
  int status = 0;
  bool is_told_to_end = false;
  Duration waited{};
  for (; waitpid(process, &status, WNOHANG) == 0; waited += step) {
    if (is_interrupted() && !std::exchange(is_told_to_end, true)) kill(process, SIGTERM);
    if (waited > child.patience) kill(process, SIGKILL);
    std::this_thread::sleep_for(step);
  }
  Ended ended{WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), contents_of(streams[1]),
              contents_of(streams[2])};
  if (waited > child.patience) ended.errors += fmt::format("\n{} took too long, and was ended", words.front());
  return ended;
}

void catch_interruptions() {
  struct sigaction action{};
  action.sa_handler = [](int) { has_had_signal = true; };
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    // One that is ignored, as under nohup, stays so.
    struct sigaction before{};
    if (sigaction(number, nullptr, &before) == 0 && before.sa_handler != SIG_IGN) sigaction(number, &action, nullptr);
  }
}

bool is_interrupted() { return has_had_signal; }

}  // namespace lutra::push
