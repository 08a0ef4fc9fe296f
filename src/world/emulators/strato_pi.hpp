#pragma once

#include <map>
#include <utility>

#include "world/emulators/countdown.hpp"

namespace lutra::world {

/// The Strato Pi CAN board's pins, with its factory settings.
class StratoPi {
public:
  static constexpr int heartbeat_pin = 5, enable_pin = 6, expired_pin = 12, shutdown_pin = 16, relay_pin = 26;

  StratoPi(Scheduler& scheduler, const std::function<void()>& cycle_power)
      : heartbeat_{scheduler, [this] { expire(); }}, power_cycle_{scheduler, [this, cycle_power] {
                                                                    pins_.clear();
                                                                    heartbeat_.stop();
                                                                    cycle_power();
                                                                  }} {}

  /// If false, the GPIO chip cannot be opened.
  bool is_present = true;

  /// Called at each change of the heartbeat.
  std::function<void()> on_heartbeat = [] {};

  bool get(int pin) const { return pins_.contains(pin) && pins_.at(pin); }

  void set(int pin, bool is_high) {
    if (std::exchange(pins_[pin], is_high) == is_high) return;
    if (pin == heartbeat_pin) on_heartbeat();
    if (pin == heartbeat_pin || pin == enable_pin) get(enable_pin) ? heartbeat_.wind(60s) : heartbeat_.stop();
    if (pin == shutdown_pin && is_high) power_cycle_.wind(60s);
  }

private:
  void expire() {
    pins_[expired_pin] = true;
    if (!power_cycle_.is_running()) power_cycle_.wind(120s);
  }

  std::map<int, bool> pins_;
  Countdown heartbeat_;
  Countdown power_cycle_;
};

}  // namespace lutra::world
