#include <algorithm>
#include <future>
#include <set>

#include "base/text_file.hpp"
#include "base/url.hpp"
#include "history/line_protocol.hpp"
#include "history/line_spool.hpp"
#include "history/uploader.hpp"
#include "logs/log_reader.hpp"
#include "platform/linux_web.hpp"
#include "platform/threaded_executor.hpp"
#include "runtime/event_pump.hpp"
#include "shore_commands.hpp"

namespace lutra::cli {
namespace {

class Uploader {
public:
  explicit Uploader(history::Destination destination) : destination_{std::move(destination)} {}

  std::uint64_t refused = 0;

  // Returns what went wrong, if anything.
  std::string send(std::string lines) {
    history::Uploader delivery{destination_, std::move(lines)};
    while (!delivery.is_done()) {
      const auto answer = std::make_shared<std::promise<WebResponse>>();
      auto [url, headers, body] = delivery.next();
      web_.call({"POST", url, headers, std::move(body)},
                events_.callback<WebResponse>([answer](const WebResponse& response) { answer->set_value(response); }));
      const WebResponse response = answer->get_future().get();
      if (std::string trouble = delivery.hear(response.status, response.body); !trouble.empty()) return trouble;
    }
    if (refused == 0 && delivery.refused() > 0) fmt::print(stderr, "warning: {}\n", delivery.last_refusal());
    refused += delivery.refused();
    return {};
  }

private:
  history::Destination destination_;
  platform::ThreadedExecutor executor_;
  platform::LinuxWeb web_;
  EventPump events_{executor_};
};

}  // namespace

int log_upload(const LogFlags& log, const UploadFlags& flags) {
  at_place({}, "--url", [&] { return Url::parse_web(flags.url); });
  logs::LogReader reader{log.path, log.definitions};
  for (const std::string& type : log.types) at_place({}, "--types", [&] { return reader.schema().get(type).id; });
  const Names listed = log.types.empty() ? split(history::usual_types) : log.types;
  const std::set<std::string, std::less<>> types{listed.begin(), listed.end()};
  Uploader uploader{{flags.url, flags.database, flags.organisation,
                     flags.token_file.empty() ? "" : read_token_file(flags.token_file)}};
  std::uint64_t points = 0;
  for (bool is_at_end = false; !is_at_end;) {
    std::string lines;
    while (lines.size() < history::LineSpool::batch_bytes && !is_at_end) {
      const auto frame = reader.next();
      is_at_end = !frame;
      const imc::MessageType* type = frame ? reader.schema().find(frame->id) : nullptr;
      if (type != nullptr && types.contains(type->name)) lines += history::to_point(*frame, reader.schema());
    }
    const auto count = std::ranges::count(lines, '\n');
    if (const std::string trouble = uploader.send(std::move(lines)); !trouble.empty()) {
      fmt::print(stderr, "lutra: {}: {}. {} points were sent; it is safe to run this again.\n", flags.url, trouble,
                 points);
      return exit_no;
    }
    points += count;
  }
  for (const std::string& warning : reader.warnings()) fmt::print(stderr, "warning: {}\n", warning);
  fmt::print("{} points stored, {} refused\n", points - uploader.refused, uploader.refused);
  return points > 0 && uploader.refused == 0 ? exit_yes : exit_no;
}

}  // namespace lutra::cli
