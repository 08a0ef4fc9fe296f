#pragma once

#include "imc/msg/follow_ref_state.hpp"
#include "imc/msg/follow_reference.hpp"
#include "imc/msg/reference.hpp"
#include "mission/maneuver.hpp"

namespace lutra::mission {

/// The FollowReference maneuver. A reference is only noted when it comes and acted on at the next update, so that
/// they may come at any rate.
class ReferenceFollower final : public Maneuver {
public:
  struct Settings {
    double tolerance_m = 15;
    double min_radius_m = 7.5;
    control::Speed default_speed;
  };

  ReferenceFollower(const imc::FollowReference& maneuver, const Settings& settings, Instant now)
      : maneuver_{maneuver}, settings_{settings}, heard_at_{now}, speed_{settings.default_speed} {}

  /// Ignores one from another source than the maneuver names, and one whose values make no sense.
  void hear(const imc::Reference& reference, const imc::Header& sender, Instant now);

  Order update(const Situation& situation) override;

  const imc::FollowRefState& state() const { return state_; }

private:
  using State = imc::FollowRefState::State;

  Order enter(State state, Order order);

  imc::FollowReference maneuver_;
  Settings settings_;
  Instant heard_at_;
  std::optional<Position> goal_;
  control::Speed speed_;
  double radius_m_ = 0;  // Negative is anticlockwise.
  bool is_done_ = false;
  Order last_order_;
  imc::FollowRefState state_{.control_src = maneuver_.control_src,
                             .control_ent = maneuver_.control_ent,
                             .state = State::wait,
                             .proximity = imc::FollowRefState::Proximity::far};
};

}  // namespace lutra::mission
