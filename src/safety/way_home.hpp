#pragma once

#include <optional>

#include "base/time.hpp"
#include "imc/msg/route_reply.hpp"
#include "imc/sending.hpp"
#include "safety/trail.hpp"

namespace lutra::safety {

/// How a place came to be home, which says whether other boats may be bound for it too.
enum class HomeKind { launch, shared_launch, given };

/// Knows where home is, and always has a way there: the planner's last route, or else the boat's own track.
class WayHome {
public:
  explicit WayHome(imc::Outlet outlet) : outlet_{std::move(outlet)} {}

  /// An operator's word, which goes before the launch.
  void give_home(Position place);

  /// The voyage begins here, unless it has begun.
  void launch(Position boat);

  /// The voyage goes on from before a restart. A home that has been given since stays.
  void restore(const Trail& track, HomeKind kind);

  /// Another boat lies there, so it may have been launched there too.
  void hear_boat_at(Position place);

  std::optional<Position> home() const { return track_ ? std::optional{track_->home()} : given_; }
  HomeKind kind() const { return kind_; }

  /// Call it about every second, while the position is known.
  void follow(Position boat, bool is_returning);

  /// The goal that the planner should now be asked for, if any. Its answer, or the lack of one, must be heard.
  std::optional<Position> question(Position boat, Instant now);
  void hear(const std::optional<imc::RouteReply>& answer);

  /// More is known of the water, so the planner is asked again.
  void forget_route();

  /// The route is blocked by something that the chart does not show, so the track is used from now on.
  void distrust_route();

  /// Both are null before the launch.
  const Trail* way() const { return route_ ? &*route_ : track(); }
  const Trail* track() const { return track_ ? &*track_ : nullptr; }

private:
  struct Question {
    Position from;
    Position to;
  };

  imc::Outlet outlet_;
  std::optional<Position> given_;
  HomeKind kind_ = HomeKind::launch;
  std::optional<Trail> track_;
  std::optional<Trail> route_;
  Position routed_from_;
  std::optional<Question> asked_;
  Instant next_question_;
  bool is_fixed_ = false;  // Else home may still move from a launch that the chart has no way to.
  bool is_refused_ = false;
  bool trusts_routes_ = true;
};

}  // namespace lutra::safety
