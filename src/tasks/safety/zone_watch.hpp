#pragma once

#include "detectors.hpp"
#include "home_tracker.hpp"
#include "kit/chart_keys.hpp"

namespace lutra {

/// The failsafes' part in the zones. It detects that the boat is in one, finds the way out, and keeps the way home
/// clear of them. It has the planner itself, so it waits for no task that may hang.
class ZoneWatch {
public:
  /// All that it is given must outlive it.
  ZoneWatch(Task* task, HomeTracker& home, safety::ConditionTracker& conditions, const safety::Geofence& geofence);

  /// Call it in on_start().
  void start();

  /// Call it about twice a second while the boat is armed, and once while it is not.
  /// @param is_rearming whether it is about to arm itself after a restart. Nobody has then put it where it is.
  void follow(std::optional<Position> boat, imc::HelmRank helm, bool is_rearming);

  /// Whether the boat has to leave a zone, and is not clear of it yet.
  bool is_breached() const { return breach_.has_value(); }

  /// The place to steer for while it leaves. Empty until a way is found.
  std::optional<Position> way_out() const { return way_out_ ? std::optional{way_out_->aim()} : std::nullopt; }

  /// That place, or one near it where the boat can keep station without troubling the guard.
  Position place_clear(Position place) const;

private:
  const zones::ZoneMap* map() const;
  std::string objection_to(Position home) const;
  void take_new_zones();
  void judge(Position boat, imc::HelmRank helm);
  void follow_way_out(Position boat);
  void plan_way_out(Position boat);
  void clear_way_home();

  Task& task_;
  HomeTracker& home_;
  safety::ConditionTracker& conditions_;
  const safety::Geofence& geofence_;
  kit::ChartKeys chart_{&task_};

  std::optional<Position> boat_;
  bool is_put_there_ = false;  // It was armed in a zone, or steered into one with the guards overridden.
  bool has_had_zones_ = false;
  bool are_zones_new_ = false;  // Until the boat has been judged by them.
  std::optional<std::string> breach_;
  std::optional<safety::Trail> way_out_;
  int ways_tried_ = 0;
  bool is_planning_ = false;
  Position progressed_to_;
  Instant replan_at_;
  Instant next_clearing_;
};

}  // namespace lutra
