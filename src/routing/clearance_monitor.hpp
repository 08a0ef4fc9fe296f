#pragma once

#include <array>
#include <optional>

#include "chart/outline.hpp"
#include "control/braking.hpp"
#include "routing/escape_steering.hpp"

namespace lutra::routing {

/// Checks the boat's actual motion against the edges of safe water. If the boat could not stop clear of an edge, it
/// raises an alarm with a bearing out of danger. The alarm lasts until the boat has regained its clearance.
class ClearanceMonitor {
public:
  struct Settings {
    double stop_margin_m = 5;
    control::Braking braking;
  };
  Settings settings;

  /// The areas that a boat must stay in, the most important first: not dry, deep enough to float, permitted by the
  /// zones, and deep enough for plans. "Sounded" ones exclude the echo sounder's shoals. The last two do not apply to
  /// steering by hand.
  enum Area : std::size_t { wet, afloat, sounded_afloat, permitted, deep, sounded_deep, area_count };

  /// The input to one update.
  struct Situation {
    std::array<const chart::Outline*, area_count> areas{};  ///< Null where nothing is known.
    BoatMotion motion;
    NorthEast jump_m;    ///< A disputed GNSS jump: the boat may instead be this far from its position.
    double doubt_m = 0;  ///< Widens the stop margin.
    bool is_by_hand = false;
    bool is_adrift = false;
  };

  struct Alarm {
    Area area;
    bool is_of_jump;  ///< The danger applies to the position with the GNSS jump added.
    chart::Point danger;
    double distance_m;
    double way_out_rad;
  };

  /// Accepts the boat's present clearance, however small. Call it when an operator has put the boat somewhere new.
  void accept_present_place();

  /// Accepts the boat's present distance from the zones. Call it when they have changed.
  void accept_new_zones();

  std::optional<Alarm> update(const Situation& situation);

  /// The stopping distance, expressed as seconds at the present speed.
  double look_ahead_s(const BoatMotion& motion) const;

  /// The clearance that an escape aims for.
  double backed_off_m() const;

private:
  // One of the boat's possible positions, in one area.
  struct Check {
    Area area;
    bool is_of_jump;

    chart::Point place(const Situation& situation) const;
  };
  struct Escape {
    Check check;
    double wanted_m;
  };
  struct Measurement {
    chart::Outline water;
    chart::Point place;
    double room_m;
  };

  static std::vector<Check> checks(const Situation& situation);
  bool is_in_open_water(const Situation& situation) const;
  bool is_lost(Area area, const Situation& situation) const;
  double limit_m(Area area, const Situation& situation) const;
  bool is_far_astray(Check check, const Situation& situation) const;
  std::optional<Escape> danger_to(Check check, const Situation& situation) const;
  bool is_barred(NorthEast way, Check escaping, const Situation& situation) const;
  std::optional<Alarm> way_out(const Escape& escape, const Situation& situation) const;

  std::array<double, area_count> most_room_m_{};
  std::array<std::optional<Measurement>, area_count> measured_;
  std::optional<Escape> escape_;
};

}  // namespace lutra::routing
