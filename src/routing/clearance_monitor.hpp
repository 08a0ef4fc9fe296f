#pragma once

#include <array>
#include <optional>

#include "chart/outline.hpp"
#include "routing/escape_steering.hpp"

namespace lutra::routing {

/// Watches a boat's real motion against the edges of safe water. When the boat could not stop clear of one, the
/// lookout shows the way out, until the boat is back where it was.
class ClearanceMonitor {
public:
  struct Settings {
    double stop_margin_m = 5;
    double reaction_s = 1;
    double braking_mps2 = 0.5;
  };
  Settings settings;

  /// The waters that a boat keeps to, the most important first. The last two do not count when it is steered by hand.
  enum Area : std::size_t { wet, afloat, sounded_afloat, deep, sounded_deep, area_count };

  /// What the lookout knows at one moment.
  struct Scene {
    std::array<const chart::Outline*, area_count> areas{};  ///< Null where nothing is known.
    BoatMotion motion;
    NorthEast jump_m;    ///< If not zero, the boat may as well be that far from its position.
    double doubt_m = 0;  ///< Widens the stop margin.
    bool is_by_hand = false;
    bool is_adrift = false;
  };

  struct Alarm {
    Area area;
    bool is_of_jump;  ///< The danger is to the other position that the boat may have.
    chart::Point danger;
    double distance_m;
    double way_out_rad;
  };

  /// From now on, the room that the boat has is taken as given: for when an operator puts it somewhere new.
  void accept_present_place();

  std::optional<Alarm> watch(const Scene& scene);

  /// How long the boat would take for its stopping distance, at that speed.
  double look_ahead_s(double speed_mps) const { return settings.reaction_s + speed_mps / (2 * settings.braking_mps2); }

  /// The room that the boat is given when it is taken out of danger.
  double backed_off_m() const;

private:
  // One of the boat's possible positions, in one area.
  struct Watch {
    Area area;
    bool is_of_jump;

    chart::Point place(const Scene& scene) const;
  };
  struct Escape {
    Watch watch;
    double wanted_m;
  };

  static std::vector<Watch> watches(const Scene& scene);
  bool is_lost(Area area, const Scene& scene) const;
  double limit_m(Area area, const Scene& scene) const;
  bool is_on_land(Watch watch, const Scene& scene) const;
  std::optional<Escape> danger_to(Watch watch, const Scene& scene) const;
  bool is_barred(NorthEast way, Watch escaping, const Scene& scene) const;
  std::optional<Alarm> way_out(const Escape& escape, const Scene& scene) const;

  std::array<double, area_count> most_room_m_{};
  std::optional<Escape> escape_;
};

}  // namespace lutra::routing
