#pragma once

#include <map>
#include <set>

#include "world/boat.hpp"
#include "world/emulators/serial_device.hpp"
#include "world/gnss_model.hpp"
#include "world/ship.hpp"

namespace lutra::world {

/// A Hemisphere satellite compass. It sends GGA, VTG, ZDA, HDT and PASHR once a second until `$JASC` says otherwise.
/// `$JBAUD` changes its rate. Sentences that the line is too slow for are dropped.
class GnssCompass final : public SerialDevice {
public:
  GnssCompass(Scheduler& scheduler, const Random& random, Boat& boat) : SerialDevice{scheduler, random}, boat_{boat} {
    baud = 115200;
    is_set_to_match_ = true;
  }

  /// Until this is called, the installer is taken to have set it to the rate at which its port is first opened.
  void set_baud(int rate) {
    baud = rate;
    is_set_to_match_ = false;
  }

  /// Its dates are 1,024 weeks behind, as those of old firmware are.
  bool has_week_rollover = false;

  /// Conditions::gnss_noise_m overrides this.
  double noise_m = 0.3;

  void start();

private:
  void hear(char letter) override;
  void report(double time_s);

  Boat& boat_;
  GnssModel model_;
  std::string command_;
  double unsent_bytes_ = 0;
  std::map<std::string, double> rates_hz_{{"GPGGA", 1}, {"GPVTG", 1}, {"GPZDA", 1}, {"GPHDT", 1}, {"PASHR", 1}};
};

/// An AIS receiver. By itself it hears one ship at anchor, 800 m north of where the boat was put in.
class AisReceiver final : public SerialDevice {
public:
  static constexpr int mmsi = 257000001;

  AisReceiver(Scheduler& scheduler, const Random& random, Boat& boat) : SerialDevice{scheduler, random}, boat_{boat} {}

  /// If false, a base station with that MMSI stands there instead. It keeps sentences coming, and is no obstacle.
  bool invents_ship = true;

  void start();

  /// These two send a ship's class A position report, and its report of name and size.
  void hear_position(const Ship& ship, const Ship::State& state);
  void hear_voyage(const Ship& ship);

  /// Whether it has passed on a position of the ship or base station with that MMSI, of nine digits.
  bool has_heard(const std::string& number) const;

private:
  Ship invented_ship();

  Boat& boat_;
  std::set<std::uint32_t> heard_;  // At most the scenario's ships, and one more.
};

/// An echo sounder over the boat's sea bed, or a level bottom where that gives no depth.
class EchoSounder final : public SerialDevice {
public:
  EchoSounder(Scheduler& scheduler, const Random& random, Boat& boat) : SerialDevice{scheduler, random}, boat_{boat} {}

  double depth_m = 25;

  void start();

  /// From the transducer to the bottom.
  double true_range_m() const;

private:
  Boat& boat_;
};

}  // namespace lutra::world
