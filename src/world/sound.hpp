#pragma once

#include <deque>
#include <list>

#include "world/boat.hpp"
#include "world/emulators/hydrophone.hpp"
#include "world/fish.hpp"
#include "world/water_column.hpp"

namespace lutra::world {

/// Carries tags' pings through the water to the boats' hydrophones.
///
/// A ping takes the quickest path through the WaterColumn, and land blocks it. Some pings arrive by a longer path, as
/// an echo. The chance of hearing one falls with the range R as a logistic curve:
///
///     p = 1 / (1 + exp(steepness * (R / R50 - 1)))
///
/// R50 is the range at which half are heard. It is where a ping has lost as much as the noise leaves room for:
///
///     loss(R50) = loss(R50 at rest in a calm sea) - noise - extra loss,   loss(R) = 20 log10(R) + 0.015 R dB
///
/// The loss is spherical spreading and absorption. The noise is the sum of the powers of the sea and the propellers,
/// and the highest rpm during the code counts. The reported signal-to-noise ratio is the strength less the same three
/// terms.
///
/// Two audible codes that overlap on one frequency collide: both are lost, or are decoded as a false id. Noise also
/// makes false ids, at random times.
class Sound {
public:
  static constexpr double hydrophone_depth_m = 0.5;

  struct Settings {
    WaterColumn::Settings water;

    /// R50 in a calm sea, as a table over the rpm of the faster propeller. Above the last rpm, nothing is heard.
    std::vector<double> rpm{0, 120, 240, 300, 330};
    std::vector<double> range_m{430, 150, 145, 129, 110};
    double steepness = 4.75;  ///< The log odds of hearing a ping at zero range.

    double echo_share = 0.05;  ///< The share of pings that are time-stamped by an echo.
    Between echo_path_m{3, 60};
    double false_ids_per_hour = 2;  ///< For each receiver, caused by noise.
    double garbled_share = 0.1;     ///< The share of colliding codes that give a false id.
    double strength_db = 68;        ///< The signal-to-noise ratio at one metre.
    double strength_noise_db = 3;
  };

  /// What a tag sends. Only the id, data, protocol, length and frequency of `code` are used.
  struct Transmission {
    Hydrophone::Ping code;
    Fish::Whereabouts from;
    std::function<void(std::size_t listener)> on_delivered;  ///< Called when the true id reaches a boat's port.
  };

  /// @param sea_bed may be null. Its land casts shadows.
  Sound(Scheduler& scheduler, Settings settings, Position origin, std::shared_ptr<const SeaBed> sea_bed,
        const Random& random);

  /// Listeners are numbered from 0. The boat and the hydrophone must outlive this object.
  /// @param name chooses its draws of what is heard; by default its number does.
  void add_listener(Boat& boat, Hydrophone& hydrophone, std::string_view name = {});

  void send(const Transmission& transmission);

  /// Where that boat would now hear half of the pings from that depth, if its propellers stood still.
  double quiet_range_m(Boat& boat, double depth_m) const;

private:
  struct Reception;
  struct Listener {
    Boat& boat;
    Hydrophone& hydrophone;
    Random random;
    std::deque<std::shared_ptr<Reception>> under_way;
  };

  double noise_db(double sea_noise_db, double rpm) const;
  double masked_db(const Reception& reception) const;
  bool is_audible(const Reception& reception) const;
  bool is_in_shadow(Position tag, Position receiver) const;
  void receive(Listener& listener, const std::shared_ptr<Reception>& reception, Hydrophone::Ping code);
  void watch_noise(Listener& listener, const std::shared_ptr<Reception>& reception);
  bool decode(Listener& listener, const Reception& reception, Hydrophone::Ping& heard) const;
  void sample_noise(Listener& listener);
  void await_false_id(Listener& listener);

  Scheduler& scheduler_;
  Settings settings_;
  Position origin_;
  std::shared_ptr<const SeaBed> sea_bed_;
  WaterColumn water_;
  Random random_;
  std::list<Listener> listeners_;
};

}  // namespace lutra::world
