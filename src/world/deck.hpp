#pragma once

#include <functional>
#include <memory>

#include "runtime/radio_port.hpp"
#include "world/emulators/hydrophone.hpp"
#include "world/emulators/nmea_devices.hpp"
#include "world/emulators/nrf24_chip.hpp"
#include "world/emulators/strato_pi.hpp"
#include "world/emulators/torqeedo_board.hpp"

namespace lutra::world {

class SharedFish;

/// All the emulated hardware aboard one boat. It outlives its computer's reboots. The emulators start only when a
/// driver first opens a device, so an unused deck costs nothing.
class Deck {
public:
  static constexpr std::string_view port_name = "emulated hardware";

  /// What the deck can do to the computer aboard. Any of them may be left empty.
  struct Computer {
    std::function<double()> wall_time_s;
    std::function<void(double seconds)> step_clock;
    std::function<void(double rate_ppm)> trim_clock;
    std::function<void()> cycle_power;
    std::function<void()> shut_down;
  };

  using Gate = std::function<void(const std::function<void()>&)>;

  /// @param gate runs an action so that nothing else touches the scheduler meanwhile; by default, at once.
  Deck(Scheduler& scheduler, std::shared_ptr<Boat> boat, const Random& random, Gate gate = {});
  Deck(const Deck&) = delete;
  Deck& operator=(const Deck&) = delete;

  /// Runs `action` with exclusive access to the emulators. A task must use this to touch the public members.
  void visit(const std::function<void()>& action) const { gate_ ? gate_(action) : action(); }

  /// The same for an action that returns a value.
  template <class Query>
  auto query(const Query& action) const {
    decltype(action()) answer{};
    visit([&] { answer = action(); });
    return answer;
  }

  /// The names that set_fault() takes.
  static const Names& device_names();
  void set_fault(const std::string& device, Fault fault);

  /// The Devices, SystemControl and SimulatedAir ports. The deck must outlive them.
  std::shared_ptr<Devices> devices();
  std::shared_ptr<SystemControl> system_control();
  std::shared_ptr<SimulatedAir> air();

  /// For a part of the world that is added later. Use them only within visit().
  Scheduler& scheduler() const { return scheduler_; }
  Boat& boat() const { return *boat_; }

private:
  class Ports;

  void wake();
  void pulse();
  void send_false_pulses();
  void stamp_pulse();
  void cycle_power();

  Scheduler& scheduler_;
  std::shared_ptr<Boat> boat_;
  Random random_;
  Gate gate_;
  bool is_awake_ = false;
  Fault pulse_fault_ = Fault::none;
  Callback<double> pulse_listener_;
  Callback<std::string> pulse_lost_;

public:
  Computer computer;
  GnssCompass gnss{scheduler_, random_.fork("gnss"), *boat_};
  Hydrophone hydrophone{scheduler_, random_.fork("hydrophone")};
  AisReceiver ais{scheduler_, random_.fork("ais"), *boat_};
  EchoSounder sounder{scheduler_, random_.fork("sounder"), *boat_};
  TorqeedoBoard torqeedo{scheduler_, *boat_};
  StratoPi strato_pi{scheduler_, [this] { cycle_power(); }};
  Transceiver transceiver{scheduler_};
  Nrf24Chip nrf24{scheduler_, transceiver};
  Countdown kernel_watchdog{scheduler_, [this] { cycle_power(); }};

  std::shared_ptr<SharedFish> fish;  ///< Null unless the task Simulators.Fish has put some in the water.

  int power_cycles = 0;  ///< How often either watchdog has cycled the power.
  Names commands;        ///< The last few commands that the computer was asked to run.
};

}  // namespace lutra::world
