#pragma once

#include <deque>
#include <list>

#include "world/boat.hpp"
#include "world/emulators/hydrophone.hpp"
#include "world/fish.hpp"

namespace lutra::world {

/// Carries tags' pings through the water to the boats' hydrophones.
class Sound {
public:
  static constexpr double hydrophone_depth_m = 0.5;

  struct Settings {
    double speed_mps = 1480;

    /// The range at which half of the pings are heard, by the faster propeller's speed. Beyond the last it is deaf.
    std::vector<double> rpm{0, 120, 240, 300, 330};
    std::vector<double> range_m{430, 150, 145, 129, 110};
    double steepness = 4.75;  ///< The log odds of hearing at no range.

    double echo_share = 0.05;  ///< Of arrivals, whose stamp is then the echo's.
    Between echo_path_m{3, 60};
    double false_ids_per_hour = 2;  ///< For each receiver, out of noise.
    double garbled_share = 0.1;     ///< Of the codes that collide, which then give a false id.
    double strength_db = 68;        ///< The signal-to-noise ratio at one metre.
    double strength_noise_db = 3;
  };

  /// What a tag sends. Of `code`, the id, data, protocol, length and frequency count.
  struct Transmission {
    Hydrophone::Ping code;
    Fish::Whereabouts from;
    std::function<void(std::size_t listener)> on_delivered;  ///< When the right id reaches that computer's port.
  };

  /// @param sea_bed may be null. Its land casts shadows.
  Sound(Scheduler& scheduler, Settings settings, Position origin, std::shared_ptr<const SeaBed> sea_bed,
        const Random& random);

  /// Listeners count from 0. Both must outlive it.
  void add_listener(Boat& boat, Hydrophone& hydrophone);

  void send(const Transmission& transmission);

private:
  struct Reception;
  struct Listener {
    Boat& boat;
    Hydrophone& hydrophone;
    Random random;
    std::deque<std::shared_ptr<Reception>> under_way;
  };

  double half_range_m(double rpm) const;
  bool is_audible(const Reception& reception) const;
  bool is_in_shadow(Position tag, Position receiver) const;
  void receive(Listener& listener, const std::shared_ptr<Reception>& reception, Hydrophone::Ping code);
  void watch_noise(Listener& listener, const std::shared_ptr<Reception>& reception);
  bool decode(Listener& listener, const Reception& reception, Hydrophone::Ping& heard) const;
  void await_false_id(Listener& listener);

  Scheduler& scheduler_;
  Settings settings_;
  Position origin_;
  std::shared_ptr<const SeaBed> sea_bed_;
  std::optional<chart::Outline> land_;
  Random random_;
  std::list<Listener> listeners_;
};

}  // namespace lutra::world
