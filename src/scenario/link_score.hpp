#pragma once

#include <deque>
#include <map>
#include <set>

#include "link/settings.hpp"
#include "runtime/vessel_info.hpp"
#include "scenario/score.hpp"
#include "world/scheduler.hpp"

namespace lutra::scenario {

/// Scores the delivery of one vessel's messages to its shore station, by comparing the two buses on the true clock.
class LinkScore {
public:
  static const Names& figure_names();

  /// The two configurations give the send rules and the types that the shore subscribes to.
  LinkScore(const world::Scheduler& scheduler, const VesselInfo& vessel, const VesselInfo& shore);

  void hear_aboard(const imc::Message& message);
  void hear_ashore(const imc::Message& message);
  void set_radio(bool is_on);

  /// @param unpublished the detections that never got as far as the vessel's bus.
  Figures figures(double unpublished) const;

private:
  Duration time_on() const { return time_on_ + (is_on_ ? scheduler_.elapsed() - switched_at_ : 0s); }
  bool is_starved(std::uint16_t type) const;

  const world::Scheduler& scheduler_;
  imc::SystemId vessel_id_;
  imc::SystemId shore_id_;
  // How long each subscribed type may wait before it counts as starved.
  std::map<std::uint16_t, Duration> patience_;
  bool is_on_ = true;
  Duration switched_at_{};
  Duration time_on_{};

  std::map<std::size_t, Duration> urgent_under_way_;
  std::vector<double> urgent_ms_;
  std::set<std::size_t> detections_under_way_;
  std::set<std::size_t> arrived_;
  std::deque<std::size_t> arrival_order_;
  std::map<std::uint16_t, Duration> waiting_since_;
  std::set<std::uint16_t> aging_;
  std::set<std::uint16_t> starved_;
  std::optional<Duration> last_picture_;
  Figures figures_{{"duplicates", 0}};
};

}  // namespace lutra::scenario
