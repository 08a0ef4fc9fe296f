#pragma once

#include <optional>
#include <vector>

#include "base/time.hpp"
#include "chart/shape.hpp"
#include "hunt/fleet_maneuver.hpp"
#include "routing/route_planner.hpp"
#include "study/tag_sheet.hpp"
#include "tracking/hearing.hpp"

namespace lutra::hunt {

using chart::Point;

/// No formation is tighter, so that the boats keep well apart.
inline constexpr double least_radius_m = 30;

/// The values that a boat uses where the order gives none.
struct Defaults {
  double interval_s = 90;
  double distance_m = 60;
  double speed_mps = 2.2;
  double code_s = 3;
  double hearing_range_m = 430;
  const study::TagSheet* sheet = nullptr;  ///< Its intervals go before `interval_s`. It must outlive the hunt.
};

/// A value of an order, or `usual` for zero. @throws InputError if it is outside its range.
double given_or(double usual, std::string_view name, double given, double low, double high);

/// Identifies a Hunt or a Census by its tags and area. @throws InputError if those are invalid.
std::uint16_t checksum_of(const imc::Any& maneuver);

/// A Hunt or a Census after validation, with defaults filled in and places on the chart's plane.
struct HuntTerms {
  /// @throws InputError with the cause.
  HuntTerms(const imc::Any& maneuver, const Defaults& defaults, const routing::RoutePlanner& planner)
      : HuntTerms{maneuver, common_terms(maneuver), defaults, planner} {}

  /// Whether that is one of its tags.
  bool wants(const study::Tag& tag) const;

  /// How far the boat hears, which may be learnt during a hunt.
  tracking::HearingModel hearing() const { return {hearing_range_m, hearing_doubt, thrust_loss}; }
  void set_hearing(const tracking::HearingModel& model);

  /// How far the boats stay from a fish: `distance_m`, unless they would hear badly from there.
  double formation_radius_m() const;

  /// The chance that a quiet boat hears one ping.
  double chance_of_hearing(double range_m) const;

  /// How long a boat must be quiet to be sure that one whole ping was sent meanwhile.
  Duration listening_time() const;

  std::uint16_t id;              ///< The same on all boats that have the same tags and area.
  std::vector<study::Tag> tags;  ///< Those to follow, so none in a census.
  chart::Shape area;
  double interval_s;
  double distance_m;
  double speed_mps;
  double code_s;
  double hearing_range_m;
  double hearing_doubt = tracking::HearingModel::initial_doubt;
  double thrust_loss = 1;
  double widen_m;
  std::optional<Duration> duration;
  imc::Hunt::Ending ending;
  std::optional<Point> home;  ///< If the order names one.

private:
  HuntTerms(const imc::Any& maneuver, const imc::Hunt& order, const Defaults& defaults,
            const routing::RoutePlanner& planner);
};

}  // namespace lutra::hunt
