#pragma once

#include "imc/msg/plan_service.hpp"
#include "runtime/task.hpp"
#include "safety/way_home.hpp"

namespace lutra {

/// Takes home from HomePosition or the key, and keeps asking the planner for the way there.
class HomeKeeper {
public:
  explicit HomeKeeper(Task* task);

  /// Call it in on_start().
  void start() { follow_key(); }

  /// Call it regularly while the position is known.
  void follow(Position boat, bool is_armed, bool is_returning);

  /// Whether home has moved since the last call. It is then reported.
  bool take_news();

  /// This boat's number among those that may be bound for one place.
  int berth() const;

  /// How far short of home it stops.
  double berth_m() const;

  safety::WayHome way;

private:
  void follow_key();

  Task& task_;
  Parameter<std::string> key_;
  Parameter<int> berth_;
  int place_in_fleet_;
  RequestId question_{};
  bool has_planner_ = false;
  std::optional<Position> told_;
};

}  // namespace lutra
