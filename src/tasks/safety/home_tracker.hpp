#pragma once

#include <set>

#include "imc/msg/state_report.hpp"
#include "runtime/latest.hpp"
#include "safety/berth.hpp"
#include "safety/way_home.hpp"

namespace lutra {

/// Takes home from HomePosition or the key, and keeps asking the planner for the way there.
class HomeTracker {
public:
  explicit HomeTracker(Task* task);

  /// Call it in on_start().
  void start() { follow_key(); }

  /// Call it regularly while the position is known.
  void follow(Position boat, bool is_armed, bool is_returning);

  /// Whether home has moved since the last call. It is then reported.
  bool take_news();

  /// This boat's berth among the boats that may be bound for one place, and its berth at home.
  safety::Berth berth() const;
  safety::Berth home_berth() const;

  /// The home that consoles are shown. If the launch was in unsafe water, such as at a quay, it is the nearest safe
  /// place.
  std::optional<Position> shown_home() const;

  safety::WayHome way;

  /// If set, it says why a place cannot be home; an empty text means that it can.
  std::function<std::string(Position)> objection;

private:
  void give(Position place, safety::HomeKind kind);
  void follow_key();
  void tell_berth();

  Task& task_;
  Parameter<std::string> key_;
  Parameter<int> berth_;
  Parameter<int> berths_;
  std::set<long> fleet_;
  LatestEach<imc::StateReport> boats_{&task_, 1500ms, From::anyone};
  RequestId question_{};
  bool has_planner_ = false;
  std::optional<Position> told_;
  std::tuple<Position, int, int> told_berth_;
};

}  // namespace lutra
