#include "receiver_query.hpp"

#include <thread>

#include "devices/thelma_listening.hpp"

namespace lutra::cli {

void ReceiverQuery::hear(std::string_view text) {
  constexpr std::size_t max_bytes = 4096;
  const std::scoped_lock lock{mutex_};
  replies_ += text;
  if (replies_.size() > max_bytes) replies_.erase(0, replies_.size() - max_bytes);
}

void ReceiverQuery::ask(Line& line) {
  // The receiver takes one character each millisecond, and a pause ends a command.
  const auto send = [&](std::string_view command) {
    for (const char letter : command) {
      line.write({&letter, 1});
      std::this_thread::sleep_for(2ms);
    }
    std::this_thread::sleep_for(300ms);
  };
  for (const char* entry : {"LIVECM", "TBRC"}) {
    send(entry);
    send("FV?");
    if (!devices::find_firmware(replies()).empty()) break;
  }
  for (const char* command : {"FC?", "LM?", "EX!"}) send(command);
}

std::string ReceiverQuery::replies() const {
  const std::scoped_lock lock{mutex_};
  return replies_;
}

}  // namespace lutra::cli
