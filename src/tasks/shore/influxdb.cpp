#include <algorithm>
#include <utility>

#include "base/text_file.hpp"
#include "base/url.hpp"
#include "history/line_protocol.hpp"
#include "history/line_spool.hpp"
#include "history/uploader.hpp"
#include "kit/damage_notice.hpp"
#include "kit/general_keys.hpp"
#include "runtime/web_port.hpp"

namespace lutra {
namespace {

class InfluxDb final : public Task {
public:
  explicit InfluxDb(Context& context) : Task{context} {
    // It stops last, so that what the link delivers while stopping still reaches the spool.
    context.set_stop_phase(StopPhase::last);
    // A subscription to all types does not ask the boats to send any. The second one names the types to ask for.
    subscribe_batched({imc::no_message},
                      [this, stored = message_ids(types_)](const imc::Message& message) {
                        if (std::ranges::find(stored, message.body.id()) != stored.end()) gather(message);
                      },
                      {.from = From::anyone, .keep = Keep::queue, .capacity = 65536});
    subscribe_batched(message_ids(wished_types_), [](const imc::Message&) {},
                      {.from = From::anyone, .keep = Keep::queue, .capacity = 16384});
    every(flush_s_, [this] { flush(); });
  }

  void on_start() override {
    web_ = context().ports().find<Web>();
    if (web_ == nullptr) return report_ok("a simulation writes to no database, unless it is served");
    const auto file = kit::named_file(vessel().config, context().task_name(), token_file_.info.name);
    offload([file] { return file.empty() ? "" : read_token_file(file); },
            [this](const std::string& token) { destination_ = {url_, database_, organisation_, token}; });
  }

  void on_stop() override {
    offload([spool = spool_, lines = std::exchange(lines_, {})] { spool->add(lines); }, [] {});
  }

private:
  struct SpoolState {
    history::LineSpool::Batch next;
    std::int64_t waiting_bytes = 0;
    std::uint64_t lost_points = 0;
    std::string problem;
    std::string damage;
  };

  void gather(const imc::Message& message) {
    if (web_ == nullptr) return;
    const std::string point = history::to_point(message);
    if (lines_.size() < history::LineSpool::max_memory_bytes) lines_ += point;
    if (lines_.size() >= history::LineSpool::max_memory_bytes) ++stalled_points_;
    if (lines_.size() >= history::LineSpool::batch_bytes) flush();
  }

  // All points are spooled to disk before they are uploaded, so that a crash loses at most one interval.
  void flush() {
    if (web_ == nullptr || std::exchange(is_at_disk_, true)) return;
    const bool wants_next = destination_ && !uploader_ && now() >= retry_at_;
    offload(
        [spool = spool_, lines = std::exchange(lines_, {}), stored = std::exchange(stored_, {}), wants_next] {
          spool->remove(stored);
          spool->add(lines);
          return SpoolState{wants_next ? spool->oldest() : history::LineSpool::Batch{}, spool->waiting_bytes(),
                            spool->lost_points(), spool->problem(), spool->take_damage()};
        },
        [this](const SpoolState& state) {
          is_at_disk_ = false;
          damage_.tell("InfluxDB.db", state.damage);
          tell_health(state);
          if (state.next.lines.empty()) return;
          sending_ = state.next;
          has_backlog_ = state.waiting_bytes > std::ssize(sending_.lines) && state.problem.empty();
          uploader_.emplace(*destination_, sending_.lines);
          post();
        });
  }

  void post() {
    auto [url, headers, body] = uploader_->next();
    web_->call({"POST", url, headers, std::move(body)}, callback<WebResponse>([this](const WebResponse& response) {
                 trouble_ = uploader_->hear(response.status, response.body);
                 trouble_.empty() && !uploader_->is_done() ? post() : finish();
               }));
  }

  void finish() {
    const history::Uploader ended = *std::exchange(uploader_, std::nullopt);
    pause_ = trouble_.empty() ? 0s : std::clamp<Duration>(2 * pause_, 1s, 15s);
    retry_at_ = now() + pause_;
    if (!trouble_.empty()) return;
    stored_ = std::exchange(sending_, {});
    refused_ += ended.refused();
    if (ended.refused() > 0 && now() >= next_warning_) {
      next_warning_ = now() + 60s;
      log_warning("the database has refused {} points: {}", ended.refused(), ended.last_refusal());
    }
    if (has_backlog_) flush();
  }

  void tell_health(const SpoolState& state) {
    const std::uint64_t lost = state.lost_points + stalled_points_;
    if (!trouble_.empty()) return report_fault("{} kB wait for the database: {}", state.waiting_bytes / 1000, trouble_);
    if (!state.problem.empty()) return report_fault("nothing is spooled: {}", state.problem);
    if (lost > 0) return report_fault("{} points were lost from a full spool; `lutra log upload` fills them in", lost);
    if (!damage_.text().empty()) return report_fault("{}", damage_.text());
    report_ok(refused_ > 0 ? fmt::format("writing; {} points were refused", refused_) : "writing");
  }

  Parameter<std::string> url_{this,
                              "URL",
                              {.initial = "http://127.0.0.1:8086",
                               .about = "The database's; http or https",
                               .change = Change::never,
                               .check = [](const std::string& url) { Url::parse_web(url); }}};
  Parameter<std::string> database_{this,
                                   "Database",
                                   {.initial = "imc",
                                    .about = "Version 1 makes it if it is missing; in version 2, the bucket",
                                    .change = Change::never}};
  Parameter<std::string> organisation_{
      this, "Organisation", {.about = "With one, the API of version 2 is used", .change = Change::never}};
  Parameter<std::string> token_file_{
      this, "Token File", {.about = "Holds a token, or for version 1 USER:PASSWORD", .change = Change::never}};
  Parameter<Names> types_{this,
                          "Transports",
                          {.initial = split(history::usual_types),
                           .about = "The types to store, of any system that is heard",
                           .change = Change::restart,
                           .holds = Holds::message_names}};
  Parameter<Names> wished_types_{
      this,
      "Subscribe",
      {.initial =
           split("Current, EstimatedState, FuelLevel, Rpm, StorageUsage, Temperature, Voltage, EntityState, CpuUsage"),
       .about = "What the boats are asked for, besides what they send anyway",
       .change = Change::restart,
       .holds = Holds::message_names}};
  Parameter<double> flush_s_{
      this, "Flush Interval", {.initial = 1, .unit = "s", .about = "Time between batches", .min = 0.1, .max = 600}};
  Parameter<double> spool_mib_{this,
                               "Spool Size",
                               {.initial = 1024,
                                .unit = "MiB",
                                .about = "Beyond this the oldest points go",
                                .min = 1,
                                .max = 1e6,
                                .change = Change::never}};
  Web* web_ = nullptr;
  std::shared_ptr<history::LineSpool> spool_ = std::make_shared<history::LineSpool>(
      vessel().db_folder / "InfluxDB.db", static_cast<std::int64_t>(spool_mib_ * (1 << 20)));  // Offloaded work only.
  std::optional<history::Destination> destination_;
  std::string lines_;
  std::optional<history::Uploader> uploader_;
  history::LineSpool::Batch sending_;
  history::LineSpool::Batch stored_;
  bool is_at_disk_ = false;
  bool has_backlog_ = false;
  std::string trouble_;
  kit::DamageNotice damage_{this, [] {}};  // The next flush reports it.
  Duration pause_{};
  Instant retry_at_;
  Instant next_warning_;
  std::uint64_t refused_ = 0;
  std::uint64_t stalled_points_ = 0;
};
LUTRA_TASK(InfluxDb, "Transports.InfluxDB",
           "Stores the fleet's messages in InfluxDB, and spools them while it is down.");

}  // namespace
}  // namespace lutra
