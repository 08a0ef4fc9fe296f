#pragma once

#include <filesystem>
#include <string>

#include "base/error.hpp"
#include "push/protocol.hpp"

namespace lutra::push {

/// No reply came, so it is not known whether the step was carried out.
class NoReply : public Error {
public:
  using Error::Error;
};

/// A system's computer, as the pushing one reaches it. Calls wait for the network, and throw Error.
class Computer {
public:
  virtual ~Computer() = default;

  /// Has its `lutra fleet receive` carry out a step. A refusal is thrown too.
  virtual Reply ask(const Request& request) = 0;

  /// Copies those files of `folder` to its incoming folder.
  virtual void send(const std::filesystem::path& folder, const Names& paths) = 0;
};

/// Reached with the user's own ssh and rsync, which never ask for a password.
class SshComputer final : public Computer {
public:
  /// @param destination `[USER@]HOST` as ssh takes it, or empty for this computer.
  /// @throws InputError if ssh or rsync would take it for something else.
  explicit SshComputer(std::string destination);

  Reply ask(const Request& request) override;
  void send(const std::filesystem::path& folder, const Names& paths) override;

private:
  std::string destination_;
};

/// The words that run a shell script at an SSH destination, or on this computer if that is empty.
/// @param script one line without single quotes. Users' text belongs on its standard input.
Names shell_words(const std::string& destination, const std::string& script);

/// Lets sudo ask for the user's password now, if this computer needs one and has a terminal, since it cannot later.
void unlock_sudo();

}  // namespace lutra::push
