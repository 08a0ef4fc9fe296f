#include "mesh/healer.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "control/helm_ranks.hpp"
#include "imc/msg/helm_claim.hpp"
#include "imc/msg/mesh_notice.hpp"
#include "imc/msg/plan_interruption.hpp"

namespace lutra::mesh {
namespace {

using State = imc::PlanControlState::State;

// Long enough for a better claim to cross a group of many hops.
constexpr Duration election_time = 15s;
constexpr Duration listening_time = 8s;

// The boat sails on for this long after contact, to get well inside the radio's range.
constexpr Duration settling_time = 20s;

constexpr Duration rest_after_failure = 600s;
constexpr double near_enough_m = 12;

}  // namespace

void Healer::hear_notice(ByteView notice) {
  try {
    election_.hear(notice, now_);
  } catch (const InputError& error) {
    outlet_.warn(fmt::format("a neighbour's notice cannot be read: {}", error.what()));
  }
}

bool Healer::is_own_plan_running() const {
  return boat_.plan.plan_id == plan_id &&
         (boat_.plan.state == State::initializing || boat_.plan.state == State::executing);
}

std::optional<std::string> Healer::hindrance() const {
  if (!settings.is_allowed) return "it is not allowed to move";
  if (boat_.helm.rank == imc::HelmRank::disarmed) return "it is disarmed";
  if (!boat_.position) return "its position is not known";
  if (now_ < rests_until_) return "its last move was given up";
  if (!contacts_.knows_a_way()) return "it has never had one";
  if (boat_.helm.rank > imc::HelmRank::mesh_healer && !control::is_guard(boat_.helm.rank))
    return fmt::format("{} has the helm", boat_.helm.holder);
  if (!settings.interrupts_plans && boat_.helm.rank == imc::HelmRank::plan && !is_own_plan_running())
    return "a plan is running";
  return std::nullopt;
}

void Healer::tick() {
  if (relay_) check_relay();
  if (phase_ != Phase::idle) supervise_move();
  if (!contacts_.has_gateway() || phase_ != Phase::idle) return negotiate();
  leading_since_.reset();
}

void Healer::check_relay() {
  constexpr Duration longest_disuse = 120s;
  constexpr double left_m = 50;
  if (std::exchange(relay_->frames, contacts_.relayed_frames()) != contacts_.relayed_frames()) relay_->used_at = now_;
  const bool has_left = boat_.position && distance_m(*boat_.position, relay_->place) > left_m;
  if (!has_left && now_ - relay_->used_at < longest_disuse && !contacts_.is_taken(groups_gap_->spot)) return;
  outlet_.info("the boat is no longer needed as a relay");
  relay_.reset();
}

void Healer::negotiate() {
  const bool is_moving = phase_ != Phase::idle;
  const bool is_free = is_moving || !hindrance();
  if (is_free && !is_moving) {
    const double distance_m = std::min(contacts_.gateway_distance_m(*boat_.position).value_or(0), 65000.0);
    merit_ = static_cast<std::uint16_t>(settings.prefers_farthest ? distance_m : 65000 - distance_m);
  }
  const auto claim = is_free ? std::optional{Election::Claim{own_id_, is_moving, merit_}} : std::nullopt;
  outlet_.send(imc::MeshNotice{nobody, election_.speak(claim, contacts_.gap(own_id_), now_)});

  if (election_.best_claim(now_).value_or(Election::Claim{}).node != own_id_) {
    leading_since_.reset();
    if (is_moving && !contacts_.has_gateway()) stand_down("another node is on its way", {});
    return;
  }
  if (!leading_since_) leading_since_ = now_;
  if (is_moving || to_seconds(contacts_.unchanged_for(now_)) < settings.timeout_s) return;
  if (election_.has_company(now_) && now_ - *leading_since_ < election_time) return;
  spots_ = contacts_.spots(election_.best_gap(now_), !election_.has_company(now_), settings.step_m);
  groups_gap_ = election_.has_company(now_) ? election_.best_gap(now_) : std::nullopt;
  relay_.reset();
  next_spot_ = 0;
  has_moved_ = false;
  enter(Phase::asking_for_helm);
}

void Healer::supervise_move() {
  if (const auto why = hindrance()) return stand_down(*why, {});
  const Duration in_phase = now_ - phase_since_;
  const bool is_bound_for_gap = phase_ == Phase::sailing && spots_.at(next_spot_ - 1).is_gap;
  if (contacts_.has_gateway() && !is_bound_for_gap && (!has_moved_ || contacts_.unchanged_for(now_) >= settling_time))
    return stand_down("the gateway is reached again", {});

  if (phase_ == Phase::asking_for_helm) {
    if (boat_.helm.holder == label_) try_next_spot();
  } else if (phase_ == Phase::listening) {
    if (in_phase >= listening_time && !contacts_.has_gateway()) try_next_spot();
  } else if (phase_ == Phase::sailing && is_own_plan_running()) {
    if (contacts_.is_taken(spots_.at(next_spot_ - 1).position))
      contacts_.has_gateway() ? stand_down("the spot is taken, and the gateway is reached", {}) : try_next_spot();
  } else if (phase_ == Phase::sailing && in_phase > 2s) {
    // PlanControlState cannot tell this, since it shows the failsafes' hold as soon as the plan is done.
    if (boat_.progress.plan_id == plan_id && boat_.progress.ending == imc::EndingCause::done)
      return enter(Phase::listening);
    // Whoever stopped or replaced the plan has decided what the boat does now.
    has_moved_ = false;
    stand_down("its plan was ended", rest_after_failure);
  }
}

void Healer::try_next_spot() {
  while (next_spot_ < spots_.size()) {
    const Position spot = spots_[next_spot_++].position;
    if (distance_m(*boat_.position, spot) < near_enough_m || contacts_.is_taken(spot)) continue;
    enter(Phase::routing);
    return services_.route(
        {0, std::string{plan_id}, spot.lat_rad, spot.lon_rad, static_cast<float>(settings.speed_mps)},
        [this](const auto& route) { sail(route); });
  }
  stand_down("there is no place left to try", rest_after_failure);
}

void Healer::sail(const std::optional<imc::RouteReply>& route) {
  if (phase_ != Phase::routing) return;
  if (const auto why = hindrance()) return stand_down(*why, {});
  if (!route) return stand_down("its request gets no answer", rest_after_failure);
  const ContactHistory::Spot& spot = spots_.at(next_spot_ - 1);
  if (!route->plan) {
    outlet_.warn(fmt::format("there is no route to {}: {}", spot.what, route->info));
    return try_next_spot();
  }
  outlet_.warn(fmt::format("going to {}, {}, to reach a gateway", spot.what, format_position(spot.position)));
  enter(Phase::starting);
  services_.start({.plan_id = std::string{plan_id}, .arg = route->plan}, [this](const auto& reply) {
    const bool has_started = reply && reply->type == imc::PlanControl::Type::success;
    // The healer may have stood down while the plan was being checked. Nothing else would stop that plan.
    if (has_started && phase_ == Phase::idle)
      outlet_.send(imc::PlanInterruption{imc::EndingCause::failsafe, "the healing has ended"});
    if (phase_ != Phase::starting) return;
    if (!has_started) return stand_down(reply ? reply->info : "its request gets no answer", rest_after_failure);
    has_moved_ = true;
    enter(Phase::sailing);
  });
}

// Ends the move. The failsafes then resume the interrupted plan. If there is none they keep station, since drifting
// would open the gap again.
void Healer::stand_down(const std::string& why, Duration rest) {
  outlet_.info(fmt::format("healing ends: {}", why));
  rests_until_ = now_ + rest;
  enter(Phase::idle);
  if (has_moved_ && groups_gap_ && boat_.position && contacts_.has_gateway())
    relay_ = {*boat_.position, contacts_.relayed_frames(), now_};
  if (is_own_plan_running()) outlet_.send(imc::PlanInterruption{imc::EndingCause::failsafe, why});
}

void Healer::enter(Phase phase) {
  if ((phase == Phase::idle) != (phase_ == Phase::idle))
    outlet_.send(imc::HelmClaim{phase == Phase::idle ? imc::HelmRank::nobody : imc::HelmRank::mesh_healer,
                                "the mesh has no gateway"});
  phase_ = phase;
  phase_since_ = now_;
}

imc::MeshHealing Healer::state() const {
  using Told = imc::MeshHealing::Phase;
  if (phase_ != Phase::idle) return {Told::moving, own_id_};
  if (relay_) return {Told::relaying, own_id_};
  const auto claim = contacts_.has_gateway() ? std::nullopt : election_.best_claim(now_);
  return claim ? imc::MeshHealing{Told::waiting, claim->node} : imc::MeshHealing{Told::idle, nobody};
}

std::optional<std::string> Healer::trouble() const {
  if (phase_ != Phase::idle) return "moving to reach a gateway";
  if (contacts_.has_gateway() || to_seconds(contacts_.unchanged_for(now_)) < settings.timeout_s) return std::nullopt;
  return "no gateway; " + hindrance().value_or("another node is to move");
}

}  // namespace lutra::mesh
