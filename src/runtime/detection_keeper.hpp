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

/// Sees to it that every detection is on a disk within a second, whatever becomes of any task.
///
/// It holds each detection on the bus until the logger takes it. One that the logger leaves, or that a receiver's
/// driver has not read from its line, it writes to a spare log itself. It is a part of the vessel and no task, so it
/// is never restarted. Tasks reach it as a port, from any thread.
class DetectionKeeper final : private Runnable {
public:
  static constexpr std::string_view port_name = "detection keeper";

  /// How long a task has to do its part. The driver and the logger in turn still leave time for the writing.
  static constexpr Duration patience = 400ms;

  /// Detections that the logger has undertaken to write.
  struct Taken {
    std::uint64_t ticket = 0;
    std::vector<imc::Message> messages;
  };

  /// Whether messages of a type reach the log through the keeper.
  static bool keeps(std::uint16_t type);

  explicit DetectionKeeper(VesselParts& parts);
  ~DetectionKeeper() override;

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
  void watch(Callback<> arrived);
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
  Instant tend(Instant now);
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
  std::deque<std::pair<std::uint64_t, Callback<>>> waiters_;  // Each with the last number that it waits for.
  std::vector<imc::Message> for_spare_;
  std::optional<std::uint64_t> oldest_for_spare_;  // Until it has been written.
  std::string spare_name_;
  bool is_writing_ = false;
  std::optional<Instant> retry_at_;  // While the disk fails.

  std::unique_ptr<Runner> runner_;
};

}  // namespace lutra
