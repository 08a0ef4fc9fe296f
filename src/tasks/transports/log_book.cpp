#include "logs/log_book.hpp"

#include "imc/msg/log_book_control.hpp"
#include "runtime/task.hpp"

namespace lutra {
namespace {

class LogBook final : public Task {
public:
  explicit LogBook(Context& context) : Task{context} {
    subscribe_batched<imc::LogBookEntry>([this](const imc::LogBookEntry& entry) { book_.add(entry); },
                                         {.capacity = 1024});
    subscribe<imc::LogBookControl>([this](const imc::LogBookControl& request, const imc::Message& message) {
      using Command = imc::LogBookControl::Command;
      if (request.command == Command::clear) book_.clear();
      if (request.command != Command::get && request.command != Command::get_err) return;
      reply(message.header, imc::LogBookControl{Command::reply, wall_time_s(),
                                                book_.since(request.htime, request.command == Command::get_err)});
    });
  }

private:
  logs::LogBook book_;
};
LUTRA_TASK(LogBook, "Transports.LogBook",
           "Keeps the last 128 log book lines and the last 32 warnings and errors, for consoles to fetch.");

}  // namespace
}  // namespace lutra
