#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "imc/message.hpp"
#include "runtime/device_port.hpp"

namespace lutra {

/// A receiver's serial line, which stays open while its driver hangs, fails or restarts. Bytes that the driver has not
/// read are kept for it, also across its restart. Any thread may call it.
class HeldLine : public std::enable_shared_from_this<HeldLine> {
public:
  /// Returns the detections that are completed by a piece of the stream. It gets every piece, and shares no state with
  /// the driver.
  using Decode = std::function<std::vector<imc::Message>(std::string_view text, double unix_time_s)>;

  /// @param inbox where the device's events are handled: not the driver's.
  HeldLine(const Executor& clock, std::shared_ptr<EventInbox> inbox, Duration patience, Decode decode)
      : clock_{clock}, inbox_{std::move(inbox)}, patience_{patience}, decode_{std::move(decode)} {}

  /// As Devices::open_line(), but takes over the line if it is still open.
  std::unique_ptr<Line> open(Devices& devices, const LineAddress& address, LineEvents events);

  /// The driver must call this for each `received` event. It gets no further such event until it has.
  void confirm();

  /// Returns, once, the detections that the driver has left unread for longer than the patience. It also closes a line
  /// that no driver has used for a long time.
  std::vector<imc::Message> take_overdue(Instant now);

  /// When take_overdue() next has something to do.
  Instant next_due() const;

private:
  class Handle;

  struct Piece {
    Bytes bytes;
    std::vector<imc::Message> detections;
    Instant due;
  };

  void connect(Devices& devices, const LineAddress& address);
  void receive(Bytes bytes);
  void offer_unread();
  void close();

  const Executor& clock_;
  std::shared_ptr<EventInbox> inbox_;
  Duration patience_;
  Decode decode_;

  mutable std::mutex mutex_;
  std::unique_ptr<Line> line_;
  int baud_ = 0;
  int openings_ = 0;
  bool is_open_ = false;
  LineEvents driver_;
  Instant closes_at_ = Instant::max();
  std::deque<Piece> unread_;
  std::size_t offered_ = 0;  // How many of those the driver has been sent.
};

}  // namespace lutra
