#pragma once

#include <optional>

#include "base/geodesy.hpp"
#include "base/time.hpp"
#include "imc/msg/route_reply.hpp"
#include "imc/sending.hpp"

namespace lutra::health {

/// Knows where home is, and keeps asking the planner how long the way there is.
class WayHome {
public:
  explicit WayHome(imc::Outlet outlet) : outlet_{std::move(outlet)} {}

  /// @param is_fixed else it is a launch place, which follows the boat until the chart has a way to it.
  void set_home(Position place, bool is_fixed);
  const std::optional<Position>& home() const { return home_; }

  /// Call it regularly while the boat is armed.
  void follow(Position boat, bool has_planner, Instant now);
  void hear(const imc::RouteReply& route);

  /// Without a route it is the straight line, and half as much again where the chart has no way.
  std::optional<double> length_m(Position boat) const;

private:
  struct Way {
    Position from;
    double length_m;
  };

  imc::Outlet outlet_;
  std::optional<Position> home_;
  bool is_fixed_ = false;
  std::optional<Way> way_;
  std::optional<Position> asked_from_;
  Instant next_question_;
  bool is_refused_ = false;
  std::uint16_t request_id_ = 0;
};

}  // namespace lutra::health
