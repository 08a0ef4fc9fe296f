#pragma once

#include <optional>
#include <string>

#include <sys/types.h>

#include "base/text.hpp"
#include "base/time.hpp"

namespace lutra::push {

/// A user of this computer.
struct Account {
  uid_t user = 0;
  gid_t group = 0;
};

/// Another program to run. No shell reads its words.
struct Child {
  Names words;
  std::string input;
  Duration patience = 2min;        ///< After that it is killed.
  std::optional<Account> account;  ///< By default the caller's.
  bool is_detached = false;        ///< Then a terminal's Ctrl-C does not reach it.
};

/// What came of a Child.
struct Ended {
  static constexpr int not_found = 127;

  int code = 0;  ///< As a shell gives it: 128 and the number, for a signal.
  std::string output;
  std::string errors;

  /// The last few lines of `errors` as one, or else the code.
  std::string complaint() const;
};

/// Waits for its end. Any thread may call it. @throws Error if no process can be made.
Ended run(const Child& child);

/// From now on SIGINT, SIGTERM and SIGHUP do not end this process. They end its children, and a read from the terminal.
void catch_interruptions();

/// Whether one of those has come.
bool is_interrupted();

}  // namespace lutra::push
