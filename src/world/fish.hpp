#pragma once

#include <memory>
#include <optional>

#include "base/random.hpp"
#include "chart/outline.hpp"
#include "world/between.hpp"
#include "world/sea_bed.hpp"

namespace lutra::world {

/// Where a fish may be, in metres from a scenario's origin.
class Habitat {
public:
  /// @param sea_bed may be null, and `area_m` empty, for no such limit.
  /// @param least_depth_m of the water that it keeps to.
  Habitat(Position origin, std::shared_ptr<const SeaBed> sea_bed, double least_depth_m, const chart::Points& area_m);

  bool contains(NorthEast place_m) const;

  /// Whether the whole of a short straight move stays within the habitat.
  bool lets_pass(NorthEast from_m, NorthEast to_m) const;

  /// The depth of the bottom; infinite where it is not charted.
  double bottom_m(NorthEast place_m) const;

  /// The way from there to the nearest land; empty without a chart.
  std::optional<NorthEast> way_to_land_m(NorthEast place_m) const;

  /// Draws a place uniformly from the part of the habitat within `area_m`, or from all of it if `area_m` is empty.
  /// Returns nothing if no place is found. @param offshore_m the farthest that it may lie from land.
  std::optional<NorthEast> draw_place(const chart::Points& area_m, Random& random, double offshore_m = HUGE_VAL) const;

private:
  chart::Point on_chart(NorthEast place_m) const;

  Position origin_;
  std::shared_ptr<const SeaBed> sea_bed_;
  std::optional<chart::Outline> water_;
  std::optional<chart::Outline> area_;
  chart::Box bounds_;
};

/// A fish that swims in bouts, rests between some of them, dives, and turns away from the edge of its habitat.
class Fish {
public:
  enum class Behaviour {
    roaming,    ///< Each bout turns from the last at random.
    migrating,  ///< Each bout scatters round the same seaward heading.
    shore,      ///< It swims along the land, and sometimes turns back.
    dead,       ///< It lies on the bottom.
  };

  struct Habits {
    Between speed_mps{0.2, 0.5};  ///< Drawn for each bout.
    Between depth_m{2, 15};       ///< Drawn for each bout.
    double bout_s = 120;          ///< The mean length of a bout or a rest.
    double resting_share = 0.25;  ///< The share of the time that it rests.
    double turning_rad = 1.2;     ///< The standard deviation of its turn into a new bout.
    Behaviour behaviour = Behaviour::roaming;
    double carried_share = 0;           ///< The share of the current that moves it.
    std::optional<double> seaward_rad;  ///< Where it migrates to; by the seed if empty.
    Between offshore_m{5, 30};          ///< A shore fish's distance from land, drawn for each bout.
  };

  struct Whereabouts {
    NorthEast place_m;
    double depth_m = 0;
  };

  Fish(const Habits& habits, std::shared_ptr<const Habitat> habitat, NorthEast start_m, const Random& random);

  /// Where it is at that time. It moves in fixed steps of a second, so the result does not depend on how often this is
  /// called. The time must not go back to an earlier second.
  Whereabouts at(double elapsed_s);

  /// The current from the next step on.
  void set_current(NorthEast current_mps) { current_mps_ = current_mps; }

  /// From the next step on it hurries towards that place whenever it is farther off than `radius_m`.
  void keep_near(NorthEast school_m, double radius_m) { school_ = {school_m, radius_m}; }

private:
  struct School {
    NorthEast place_m;
    double radius_m = 0;
  };

  void begin_bout();
  void follow_shore();
  void move();
  void step();

  Habits habits_;
  std::shared_ptr<const Habitat> habitat_;
  Random random_;
  Whereabouts last_;
  Whereabouts next_;
  double next_at_s_ = 0;
  double heading_rad_;
  double speed_mps_ = 0;
  double bottom_m_ = 0;
  double bout_left_s_ = 0;
  double wanted_heading_rad_;
  double wanted_speed_mps_ = 0;
  double wanted_depth_m_ = 0;
  double wanted_offshore_m_ = 0;
  bool has_land_to_port_ = false;
  NorthEast current_mps_;
  std::optional<School> school_;
};

}  // namespace lutra::world
