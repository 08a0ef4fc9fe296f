#pragma once

#include "health/way_home.hpp"
#include "runtime/task.hpp"

namespace lutra {

/// Decides where home is: where HomePosition or the key puts it, or else where the boat was launched. It is kept on
/// disk for a boat that comes up armed at sea.
class HomeKeeper {
public:
  explicit HomeKeeper(Task* task);

  /// Call it in on_start().
  void start();

  /// An operator has ordered a plan, so the boat has not come up armed by itself.
  void hear_operator(bool is_launch) { is_launch_ = is_launch; }

  /// Call it regularly while the boat is armed.
  void follow(Position boat, bool has_planner);

  const health::WayHome& way() const { return way_; }

  /// Whether home has moved since the last call. It is then reported and saved.
  bool take_news();

private:
  void follow_key();

  Task& task_;
  Parameter<std::string> key_;
  health::WayHome way_;
  std::optional<Position> saved_;
  std::optional<Position> told_;
  bool is_loaded_ = false;
  std::optional<bool> is_launch_;  // Empty until an operator has given an order.
};

}  // namespace lutra
