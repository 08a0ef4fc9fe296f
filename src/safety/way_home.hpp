#pragma once

#include <optional>

#include "base/time.hpp"
#include "imc/msg/route_reply.hpp"
#include "imc/sending.hpp"
#include "safety/trail.hpp"

namespace lutra::safety {

/// How a place came to be home, which says whether other boats may be bound for it too.
enum class HomeKind { launch, shared_launch, configured, sent };

/// Knows where home is, and always has a way there: the planner's last route, or else the boat's own track.
class WayHome {
public:
  /// A home that is farther from the boat is taken for a mistake.
  static constexpr double farthest_home_m = 100'000;

  explicit WayHome(imc::Outlet outlet) : outlet_{std::move(outlet)} {}

  /// Sets a home that an operator has given, which is used in place of the launch. @param kind `configured` or `sent`.
  void give_home(Position place, HomeKind kind);

  /// The voyage begins here, unless it has begun.
  void launch(Position boat);

  /// The voyage goes on from before a restart. @param corners those of its track; home alone if it had not begun.
  void restore(std::span<const Position> corners, HomeKind kind);

  /// Another boat lies there, so it may have been launched there too.
  void hear_boat_at(Position place);

  std::optional<Position> home() const { return track_ ? std::optional{track_->home()} : given_; }
  HomeKind kind() const { return kind_; }
  bool is_given() const { return kind_ >= HomeKind::configured; }

  /// Call it about every second, while the position is known.
  void follow(Position boat, bool is_returning);

  /// Whether the planner should now be asked for the way. Its answer, or the lack of one, must be heard.
  bool wants_route(Position boat, Instant now);
  void hear(const std::optional<imc::RouteReply>& answer);

  /// More is known of the water, so the planner is asked again.
  void forget_route();

  /// Call it when the way has proved blocked. A planned route is replaced by the boat's own track. If that is blocked
  /// too, a given home is replaced by the launch, since the way from the track to that home was only a guess.
  void distrust();

  /// Replaces the track by one that leads round new zones. Nothing changes if home has moved meanwhile.
  void reroute_track(std::span<const Position> corners);

  /// Both are null before the launch. A route ends at the nearest safe place, if home is none.
  const Trail* way() const { return route_ ? &*route_ : track(); }
  const Trail* track() const { return track_ ? &*track_ : nullptr; }

private:
  bool is_mistake(Position home, Position boat);

  imc::Outlet outlet_;
  std::optional<Position> given_;
  HomeKind kind_ = HomeKind::launch;
  std::optional<Position> boat_;
  std::optional<Trail> track_;
  std::optional<Trail> launch_track_;  // While home is another place.
  std::optional<Trail> route_;
  Position routed_from_;
  std::optional<Position> asked_from_;
  Instant next_question_;
  bool is_refused_ = false;
  bool trusts_routes_ = true;
};

}  // namespace lutra::safety
