#pragma once

#include <map>
#include <memory>
#include <optional>

#include "base/bytes.hpp"
#include "base/geodesy.hpp"
#include "base/random.hpp"
#include "world/scheduler.hpp"

namespace lutra::world {

class Transceiver;

/// One frame on the air.
struct Burst {
  Transceiver* sender = nullptr;
  std::uint64_t address = 0;
  Bytes payload;
  int packet_id = 0;  ///< Two bits that tell a new frame from a retransmission.
  bool wants_ack = false;
  const Burst* acknowledged = nullptr;  ///< For an acknowledgement, the frame that it answers.
  double bytes_on_air = 0;
};

/// The medium that packet radios share. Two frames that overlap at a receiver are both lost there, even if one is much
/// stronger.
class Air {
public:
  struct Settings {
    double range_m = 150;
    double fringe_m = 0;  ///< Over this distance beyond the range, the loss rises to 100 %.
    double loss = 0;      ///< Of frames and acknowledgements alike, from 0 to 1.
  };

  Air(const Settings& settings, const Random& random) : settings_{settings}, random_{random} {}

  /// Called as each frame leaves, and for each unicast frame that a radio takes.
  std::function<void(const Burst&)> on_sent = [](const Burst&) {};
  std::function<void(const Burst&, const Transceiver& receiver)> on_taken = [](const Burst&, const Transceiver&) {};

  /// Sets the loss in one direction between two radios that are in range.
  void set_loss(const Transceiver& from, const Transceiver& to, double loss) { losses_[{&from, &to}] = loss; }

  /// Whether they are within range, not counting the fringe, and land takes under half of their frames.
  bool is_in_range(const Transceiver& a, const Transceiver& b) const;

private:
  friend class Transceiver;

  // The chance that a frame is lost; empty if `to` is too far off or on another channel, and so not even disturbed.
  std::optional<double> loss_between(const Transceiver& from, const Transceiver& to) const;

  Settings settings_;
  Random random_;
  std::vector<Transceiver*> radios_;
  std::map<std::pair<const Transceiver*, const Transceiver*>, double> losses_;
};

/// The radio part of an nRF24L01+: half duplex, with automatic acknowledgements and retransmissions. It must exist for
/// as long as its scheduler runs.
class Transceiver {
public:
  static constexpr Duration turn_time = 130us;

  /// Two radios can talk only if their tunings are equal.
  struct Tuning {
    int channel = 0;
    double rate_bps = 250e3;
    int address_bytes = 4;
    int crc_bytes = 2;

    friend bool operator==(const Tuning&, const Tuning&) = default;
  };

  struct Pipe {
    int number = 0;
    std::uint64_t address = 0;
    bool acknowledges = false;
  };

  struct Order {
    std::uint64_t address = 0;
    Bytes payload;
    bool wants_ack = false;
    bool hears_ack = true;
    int retries = 0;
    Duration retry_delay{};
    std::function<void(bool is_acknowledged, int tries)> done;
  };

  explicit Transceiver(Scheduler& scheduler) : scheduler_{scheduler} {}
  Transceiver(const Transceiver&) = delete;
  Transceiver& operator=(const Transceiver&) = delete;

  /// Connects it to the shared medium. Before that, it reaches no other radio.
  void join(std::shared_ptr<Air> air);

  NorthEast place_m;
  Tuning tuning;

  /// For each other radio, the share of frames that land blocks. It is 0 for a radio that is not listed.
  std::map<const Transceiver*, double> shadows;

  /// While it is off, nothing leaves or reaches its antenna.
  bool is_switched_on = true;

  /// Gets each received frame. Return false if there is no room for it; it is then not acknowledged.
  std::function<bool(int pipe, const Bytes&)> on_received;

  /// Listens on those pipes; an empty list means standby. During a send, it takes effect afterwards.
  void listen(std::vector<Pipe> pipes);
  void send(Order order);
  bool is_sending() const { return order_.has_value(); }

  /// Stops sending and listening, without calling `done`.
  void reset();

private:
  using Shared = std::shared_ptr<Burst>;

  void later(Duration delay, std::function<void()> action);
  void try_once(int tries);
  void finish(bool is_acknowledged);
  Duration radiate(const Shared& burst);
  void take(const Shared& burst);

  Scheduler& scheduler_;
  std::shared_ptr<Air> air_;
  std::vector<Pipe> pipes_;
  Duration hears_from_ = Duration::max();  // It receives only frames that begin after this time.
  Duration noisy_until_{};
  Duration answering_until_{};
  const Burst* catching_ = nullptr;
  std::optional<std::pair<int, Bytes>> last_taken_;

  std::optional<Order> order_;
  Shared trying_;
  int tries_ = 0;
  int packet_id_ = 0;
  std::uint64_t epoch_ = 0;
};

}  // namespace lutra::world
