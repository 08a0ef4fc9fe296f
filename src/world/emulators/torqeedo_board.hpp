#pragma once

#include <deque>

#include "world/boat.hpp"
#include "world/emulators/serial_device.hpp"

namespace lutra::world {

/// The Torqeedo interface board, with the computer's CAN controller and the cable between them.
///
/// When it is unplugged, nothing acknowledges the computer's frames, so the send queue fills. When it is garbled, the
/// controller goes bus-off until it is restarted. When it is silent, the board still obeys.
///
/// A motor with an error stops, and stays stopped until the error has gone and its throttle has been at zero. It trips
/// on overcurrent if it is reversed at speed, or its throttle is slammed open. The limits for that are guesses.
class TorqeedoBoard {
public:
  TorqeedoBoard(Scheduler& scheduler, Boat& boat) : scheduler_{scheduler}, boat_{boat} {}

  void start();
  void set_fault(Fault fault);

  /// It loses power for an instant, and comes up with its outputs as from the factory.
  void reset();

  bool is_on(std::size_t rail, unsigned channel) const { return (outputs_.at(rail) >> channel & 1) != 0; }

  /// How often a motor has tripped on a rough order.
  int overcurrent_trips() const { return overcurrent_trips_; }

  /// @name The computer's side
  /// @{
  Callback<CanFrame> listener;
  CanBus::Sent write(const CanFrame& frame);
  bool is_bus_off() const { return is_bus_off_; }
  void restart_controller();
  /// @}

private:
  struct Motor {
    double throttle = 0;
    Duration ordered_at{};
    std::uint16_t latched_errors = 0;
  };

  void obey(const CanFrame& frame);
  void drive(std::size_t motor, double throttle, const Truth& truth);
  void report();
  void send(std::uint32_t type, std::initializer_list<std::pair<long, int>> values_and_sizes);

  Scheduler& scheduler_;
  Boat& boat_;
  Fault fault_ = Fault::none;
  bool is_bus_off_ = false;
  std::deque<CanFrame> queue_;
  std::array<std::uint32_t, 5> outputs_{};
  Duration reset_at_{};
  long round_ = 0;
  std::array<Motor, 2> motors_{};
  int overcurrent_trips_ = 0;
};

}  // namespace lutra::world
