#pragma once

#include <deque>
#include <map>
#include <mutex>

#include "logs/log_writer.hpp"
#include "runtime/bus.hpp"
#include "runtime/held_line.hpp"
#include "runtime/ports.hpp"

namespace lutra {

struct VesselParts;

/// Makes sure that every detection is on a disk within a second, even if tasks hang or fail.
///
/// It holds each detection from the bus until the logger takes it. If the logger does not take one in time, or a
/// receiver's driver does not read one from its line, it writes that detection to a spare log itself. It is part of the
/// vessel and not a task, so it is never restarted. Tasks reach it as a port, from any thread.
class DetectionRecorder final : private Runnable {
public:
  static constexpr std::string_view port_name = "detection recorder";

  /// How long the driver, and then the logger, may take over a detection. Twice this still leaves time to write it
  /// within the second.
  static constexpr Duration patience = 400ms;

  /// Detections that the logger has undertaken to write.
  struct Taken {
    std::uint64_t ticket = 0;
    std::vector<imc::Message> messages;
  };

  /// Whether messages of a type reach the log by way of this class.
  static bool keeps(std::uint16_t type);

  explicit DetectionRecorder(VesselParts& parts);
  ~DetectionRecorder() override;

  /// @name For the vessel
  /// @{

  /// @param has_logs false for a vessel that runs no logger, for which nothing is written.
  void start(bool has_logs);

  /// Writes all that waits. False if that was not done by `deadline`.
  bool stop(Instant deadline);

  /// @}
  /// @name For the logger
  /// @{

  /// `arrived` is called when there is something to take.
  void notify_by(Callback<> arrived);
  bool has_waiting();
  Taken take();

  /// Ends a take(). What was not written goes to the spare log.
  void settle(std::uint64_t ticket, bool is_written);

  /// @}

  /// Calls `written` once all the detections that have been published so far are in a log on disk.
  void when_written(Callback<> written);

  /// The held line of the receiver at `address`. `decode` is used if it is the first to ask for it.
  std::shared_ptr<HeldLine> line(const LineAddress& address, HeldLine::Decode decode);

private:
  struct Waiting {
    imc::Message message;
    std::uint64_t number = 0;
    Instant due;
  };

  Instant step() override;
  void finish() override;
  Instant do_due_work(Instant now);
  void collect();
  void send_to_spare(imc::Message message, std::uint64_t number);
  void write_spare();
  void finish_spare(const std::string& problem);
  void answer_waiters();
  void warn(const std::string& text);

  VesselParts& parts_;
  Ports ports_;  // Keeps the devices alive for as long as their lines.
  Mailbox mailbox_;
  Subscription subscription_;
  std::shared_ptr<EventInbox> inbox_;
  std::optional<logs::LogWriter> writer_;  // Offloaded work only. Empty if there are no logs.

  std::mutex mutex_;
  std::map<std::string, std::shared_ptr<HeldLine>> lines_;
  Callback<> arrived_;
  std::uint64_t count_ = 0;  // Detections are numbered from 1 as they come.
  std::deque<Waiting> waiting_;
  std::map<std::uint64_t, std::vector<imc::Message>> taken_;  // By the number of the first.
  std::deque<std::pair<std::uint64_t, Callback<>>> waiters_;  // Each with the last number it waits for.
  std::vector<imc::Message> for_spare_;
  std::optional<std::uint64_t> oldest_for_spare_;  // Until it has been written.
  std::string spare_name_;
  bool is_writing_ = false;
  std::optional<Instant> retry_at_;  // While the disk fails.

  std::unique_ptr<Runner> runner_;
};

}  // namespace lutra
