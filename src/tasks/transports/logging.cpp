#include <set>

#include "gateway.hpp"
#include "imc/codec.hpp"
#include "imc/msg/announce.hpp"
#include "imc/msg/entity_list.hpp"
#include "imc/msg/logging_control.hpp"
#include "kit/damage_notice.hpp"
#include "logs/log_book.hpp"
#include "logs/log_writer.hpp"
#include "logs/retention.hpp"
#include "runtime/detection_recorder.hpp"
#include "runtime/host_port.hpp"
#include "runtime/latest.hpp"
#include "runtime/saved_parameters.hpp"

namespace lutra {
namespace {

class Logging final : public Task {
public:
  explicit Logging(Context& context) : Task{context} {
    context.set_stop_phase(StopPhase::last);
    const auto recorded = subscribe_batched(
        recorded_types(),
        [this](const imc::Message& message) {
          // tell() records this task's own LoggingControl directly, so that STARTED comes
          // first in the log.
          const bool is_own_control = message.origin.is_local() && message.header.source_entity == entity() &&
                                      message.body.as<imc::LoggingControl>() != nullptr;
          if (is_own_control || DetectionRecorder::keeps(message.body.id())) return;
          if (selection_.passes(message)) record(message);
        },
        {.from = From::anyone, .keep = Keep::queue, .capacity = 16384});
    selection_.types.on_change([this, recorded] { retarget(recorded, recorded_types()); });
    subscribe_batched<imc::LogBookEntry>(
        [this](const imc::LogBookEntry& entry) {
          if (Batch* batch = open_batch()) batch->output += logs::format_entry(entry) + '\n';
        },
        {.capacity = 1024});
    subscribe<imc::LoggingControl>(
        [this](const imc::LoggingControl& request, const imc::Message& message) { obey(request, message.header); });
  }

  void on_start() override {
    const auto compression = *method_ == "gzip"    ? logs::Compression::gzip
                             : *method_ == "bzip2" ? logs::Compression::bzip2
                                                   : logs::Compression::none;
    writer_.emplace(vessel().log_folder, compression, vessel().config.print());
    port<DetectionRecorder>().notify_by(callback<>([this] { flush_detections(); }));
    open("", {});
    flush_regularly();
    // The vessel set the damaged file aside before any task ran. The logger reports that, as it does other trouble with
    // the disk.
    if (const auto file = vessel().saved_parameters_file(); has_damaged_parameters(vessel().config, file))
      damage_.tell(file, file.filename().string() + " is damaged, so some saved parameters are not in force");
  }

  void on_stop() override {
    close({});
    write();
  }

private:
  using Op = imc::LoggingControl::Op;
  using Batch = logs::Batch;

  std::vector<std::uint16_t> recorded_types() const {
    return selection_.types->empty() ? std::vector{imc::no_message} : message_ids(selection_.types);
  }

  void obey(const imc::LoggingControl& request, const imc::Header& asker) {
    const Sending back = Sending::back_to(asker);
    if (request.op == Op::request_current_name) publish(imc::LoggingControl{Op::current_name, name_}, back);
    if (request.op == Op::request_start || request.op == Op::request_stop) close(back);
    if (request.op == Op::request_start) open(request.name, back);
    if (request.op == Op::request_start || request.op == Op::request_stop) flush();
  }

  // Each log names its entities and its vessel itself, so that it can be read alone.
  void open(const std::string& label, const Sending& told) {
    label_ = label;
    name_ = logs::log_name(wall_time_s(), label);
    named_.clear();
    tell(Op::started, told);
    for (const imc::EntityInfo& info : entities().all())
      record({{wall_time_s(), vessel().id, imc::no_system, info.id}, info});
    record({{wall_time_s(), vessel().id, imc::no_system, entity()}, imc::EntityList{.list = entities().as_tuples()}});
    if (own_announce_)
      record({{wall_time_s(), vessel().id, own_announce_.header().destination, own_announce_.header().source_entity},
              *own_announce_});
    log_info("logging to {}", (vessel().log_folder.filename() / name_).string());
    if (total_mib_ > 0 && can_offload()) make_room();
  }

  void make_room() {
    offload([root = vessel().log_folder, limit = static_cast<std::uint64_t>(total_mib_ * (1 << 20)),
             open = name_] { return logs::delete_oldest(root, limit, open); },
            [this](const Names& deleted) {
              if (!deleted.empty()) log_info("deleted {} old logs, up to {}", deleted.size(), deleted.back());
            });
  }

  void close(const Sending& told) {
    tell(Op::stopped, told);
    name_.clear();
  }

  void tell(Op op, const Sending& told) {
    const imc::Any control = imc::LoggingControl{op, name_};
    record({{wall_time_s(), vessel().id, imc::no_system, entity()}, control});
    publish(control, told);
  }

  Batch* open_batch() {
    if (name_.empty()) return nullptr;
    if (batches_.empty() || batches_.back().log_name != name_) batches_.push_back({name_});
    return &batches_.back();
  }

  void record(const imc::Message& message) {
    constexpr std::size_t largest_batch_bytes = 1 << 20;
    encode(message);
    if (waiting_bytes_ > largest_batch_bytes) flush();
  }

  // Readers take a system's name from its Announce, which a peer on the link or the mesh never sends. So one is made
  // for it. It follows the system's first message, since Neptus skips an Announce that comes straight after another.
  void encode(const imc::Message& message) {
    add_packet(message);
    const imc::SystemId source = message.header.source;
    if (source == vessel().id || !named_.insert(source).second || message.body.as<imc::Announce>() != nullptr) return;
    if (const std::string name = vessel().name_of(source); !name.starts_with("0x"))
      add_packet({{message.header.time_s, source}, imc::Announce{.sys_name = name, .owner = imc::no_system}});
  }

  void add_packet(const imc::Message& message) {
    Batch* batch = open_batch();
    if (batch == nullptr) return;
    const std::size_t size_before = batch->packets.size();
    try {
      imc::encode(message, batch->packets);
    } catch (const InputError& error) {
      log_warning("not logged: {}", error.what());
    }
    waiting_bytes_ += batch->packets.size() - size_before;
  }

  // A little early, so that the writing too is done within the interval.
  void flush_regularly() {
    flush();
    cancel(flush_timer_);
    flush_timer_ = after(from_seconds(0.9 * flush_s_), [this] { flush_regularly(); });
  }

  // A detection does not wait for the interval. Those that come during a write share the next.
  void flush_detections() {
    if (!is_writing_ && takes_detections() && port<DetectionRecorder>().has_waiting()) flush_regularly();
  }

  // While the log is stopped or blocked, detections would only wait in memory here, so they are left for the spare log.
  bool takes_detections() const { return !name_.empty() && !is_blocked_; }

  void flush() {
    if (!is_writing_) return write();
    if (waiting_bytes_ <= logs::LogWriter::max_backlog_bytes) return;
    stalled_bytes_ += std::exchange(waiting_bytes_, 0);
    batches_.clear();
    named_.clear();
    report_fault("the disk has stalled; {} kB are lost", stalled_bytes_ / 1000);
  }

  void write() {
    constexpr double bytes_per_mib = 1 << 20;
    const auto disk = port<Host>().disk_space(vessel().log_folder);
    const double free_mib = disk ? static_cast<double>(disk->free_bytes) / bytes_per_mib : HUGE_VAL;
    const bool has_room = free_mib >= reserve_mib_;
    is_writing_ = true;
    // Detections are taken only now, because offloaded work is finished even if this task fails.
    DetectionRecorder& recorder = port<DetectionRecorder>();
    const auto taken = has_room && takes_detections() ? recorder.take() : DetectionRecorder::Taken{};
    for (const imc::Message& detection : taken.messages) encode(detection);
    waiting_bytes_ = 0;
    offload(
        [this, &recorder, ticket = taken.ticket, batches = std::exchange(batches_, {}), has_room]() mutable {
          logs::LogWriter::Outcome outcome = writer_->write(std::move(batches), has_room);
          recorder.settle(ticket, outcome.problem.empty());
          return outcome;
        },
        [this, free_mib](const logs::LogWriter::Outcome& outcome) {
          is_writing_ = false;
          report_on(outcome, free_mib);
          const bool is_full = volume_mib_ > 0 && outcome.log_name == name_ &&
                               static_cast<double>(outcome.data_bytes) >= volume_mib_ * bytes_per_mib;
          if (is_full && logs::log_name(wall_time_s(), label_) != name_) obey({Op::request_start, label_}, {});
          flush_detections();
        },
        20ms);
  }

  // Never more than a fault: trouble with the log is no reason to stop a boat.
  void report_on(const logs::LogWriter::Outcome& outcome, double free_mib) {
    const std::uint64_t lost_bytes = outcome.lost_bytes + stalled_bytes_;
    const std::string lost = lost_bytes > 0 ? fmt::format("; {} kB are lost", lost_bytes / 1000) : "";
    if (!outcome.problem.empty()) {
      if (!std::exchange(is_blocked_, true)) log_warning("the log waits in memory: {}", outcome.problem);
      return report_fault("not writing: {}{}", outcome.problem, lost);
    }
    is_blocked_ = false;
    if (!damage_.text().empty()) return report_fault("{}", damage_.text());
    free_mib < warning_mib_ ? report_fault("only {:.0f} MiB of disk are left{}", free_mib, lost)
                            : report_ok((name_.empty() ? "stopped" : name_) + lost);
  }

  Selection selection_{this, "The message types to record besides detections, by name or number; empty means all"};
  Parameter<double> flush_s_{this,
                             "Flush Interval",
                             {.initial = 5,
                              .unit = "s",
                              .about = "The most that a power cut may lose, apart from detections",
                              .min = 0.1,
                              .max = 600}};
  Parameter<std::string> method_{
      this,
      "LSF Compression Method",
      {.initial = "gzip", .about = "Of the data file", .choices = "gzip, bzip2, none", .change = Change::restart}};
  Parameter<double> volume_mib_{
      this,
      "LSF Volume Size",
      {.unit = "MiB", .about = "A log that has grown to this is followed by a new one; 0 means never", .min = 0}};
  Parameter<double> total_mib_{this,
                               "Total Size Limit",
                               {.unit = "MiB",
                                .about = "When a log opens, the oldest are deleted down to this; 0 deletes none",
                                .min = 0,
                                .max = 1e7,
                                .change = Change::never}};
  Parameter<double> warning_mib_{
      this, "Free Space Warning", {.initial = 500, .unit = "MiB", .about = "Less free disk is a fault", .min = 0}};
  Parameter<double> reserve_mib_{
      this,
      "Free Space Reserve",
      {.initial = 20,
       .unit = "MiB",
       .about = "Left for detections, plans and the system; below it the log waits in memory",
       .min = 0}};
  std::optional<logs::LogWriter> writer_;  // Offloaded work only.
  std::string name_;                       // Empty while stopped.
  std::string label_;
  std::set<imc::SystemId> named_;  // The other systems that the open log has met.
  std::vector<Batch> batches_;
  std::size_t waiting_bytes_ = 0;
  std::uint64_t stalled_bytes_ = 0;
  bool is_writing_ = false;
  bool is_blocked_ = false;
  TimerId flush_timer_{};
  kit::DamageNotice damage_{this, [] {}};  // The next write reports it.
  Latest<imc::Announce> own_announce_{this};
};
LUTRA_TASK(Logging, "Transports.Logging", "Records messages in DUNE's log layout.");

}  // namespace
}  // namespace lutra
