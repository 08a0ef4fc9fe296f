#include "child_process.hpp"

#include <csignal>

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/error.hpp"

namespace lutra::cli {

ChildProcess::ChildProcess(const Names& arguments, const std::filesystem::path& output) {
  const std::string program = std::filesystem::read_symlink("/proc/self/exe");
  std::vector<const char*> words{program.c_str()};
  for (const std::string& argument : arguments) words.push_back(argument.c_str());
  words.push_back(nullptr);
  const int file = output.empty() ? -1 : open(output.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (!output.empty() && file < 0)
    throw Error{"cannot write {}: {}", output.string(), std::generic_category().message(errno)};

  const pid_t parent = getpid();
  std::fflush(nullptr);
  id_ = fork();
  if (id_ == 0) {
    setsid();
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (file >= 0) {
      dup2(file, STDOUT_FILENO);
      dup2(file, STDERR_FILENO);
    }
    if (getppid() == parent) execv(program.c_str(), const_cast<char* const*>(words.data()));
    _exit(127);
  }
  const int error = errno;
  if (file >= 0) close(file);
  if (id_ < 0) throw Error{"cannot start a process: {}", std::generic_category().message(error)};
}

ChildProcess::~ChildProcess() {
  if (exit_code()) return;
  kill(id_, SIGKILL);
  waitpid(id_, nullptr, 0);
}

std::optional<int> ChildProcess::exit_code() {
  if (int status = 0; !exit_code_ && waitpid(id_, &status, WNOHANG) == id_)
    exit_code_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  return exit_code_;
}

void ChildProcess::ask_to_stop() {
  if (!exit_code()) kill(id_, SIGTERM);
}

}  // namespace lutra::cli
