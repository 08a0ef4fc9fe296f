#pragma once

#include <set>

#include "imc/msg/helm_state.hpp"
#include "runtime/latest.hpp"
#include "safety/plan_resumer.hpp"
#include "safety/rearming.hpp"
#include "safety/voyage_files.hpp"

namespace lutra {

/// Keeps the arming, the way home and the plan on disk, and brings them back after a restart at sea.
class RestartRecovery {
public:
  RestartRecovery(Task* task, safety::WayHome& way, safety::PlanResumer& mission);

  /// Call them in on_start() and on_stop().
  void start();
  void stop();

  /// Call it regularly.
  void follow(std::optional<Position> boat, bool is_armed);

  /// Call it whenever the mission may have changed: a plan that an operator has ended must not come back.
  void note_mission();

  /// Returns, once, where the boat was when its program last ended, if this is still the same voyage.
  std::optional<Position> take_place_before() { return std::exchange(place_before_, std::nullopt); }

  /// Whether the boat is about to arm itself.
  bool is_warning() const { return is_warning_; }

  /// Whether the boat is disarmed only by a restart, and may yet arm itself.
  bool is_rearming() const { return rearming_.has_value(); }

private:
  static constexpr Duration helm_lifetime = 1500ms;

  bool has_voyage() const;
  void abort();
  void restore(Position boat);
  void rearm(std::optional<Position> boat);
  void stay_disarmed(std::string_view why);
  void save();
  void save_bookmark();
  void write(std::function<void(const safety::VoyageFiles&)> work);

  Task& task_;
  safety::WayHome& way_;
  safety::PlanResumer& mission_;
  Latest<imc::GpsFix> fix_{&task_, 1s};
  Latest<imc::HelmState> helm_{&task_, helm_lifetime};
  Latest<imc::PlanSpecification> plan_{&task_};
  safety::SatelliteClock clock_;
  bool may_rearm_;

  std::optional<safety::Voyage> stored_;  // From when it is read until it is restored or dropped.
  bool is_restored_ = false;
  std::optional<Instant> located_at_;
  std::optional<bool> was_armed_at_start_;
  std::optional<Position> place_before_;

  bool is_armed_ = false;
  std::optional<Instant> aborted_at_;
  Instant armed_at_;  // When the boat was last seen to be armed.
  std::optional<safety::Rearming> rearming_;
  bool is_warning_ = false;

  Instant next_save_;
  std::optional<Position> saved_home_;
  std::vector<Position> saved_track_;
  safety::HomeKind saved_kind_{};
  std::tuple<bool, Names, safety::Action> saved_mission_;
  std::shared_ptr<std::optional<Bytes>> saved_bookmark_ = std::make_shared<std::optional<Bytes>>();  // Offloaded only.
  std::set<std::string> told_problems_;
};

}  // namespace lutra
