#include "control/helm.hpp"

namespace lutra::control {

using imc::HelmRank;

void Helm::claim(const std::string& claimant, const imc::HelmClaim& claim) {
  if (claim.rank == HelmRank::nobody) {
    claims_.erase(claimant);
  } else {
    Claim& entry = claims_[claimant];
    entry = {claim, entry.claim.rank == claim.rank ? entry.order : ++claim_count_};
  }
  if (demand_ && !obeys(demand_->rank)) demand_.reset();
}

void Helm::demand(const imc::ThrustDemand& demand, Instant now) {
  if (!obeys(demand.rank)) return;
  // A holder that steers by itself is not mixed with the autopilot.
  if (demand_ && demand_->rank > demand.rank && now < demand_->expires) return;
  demand_ = {Thrust{demand.port, demand.starboard}.clamped(), demand.rank, now + demand_lifetime};
}

imc::HelmState Helm::state() const {
  if (disarmed_because_) return {.rank = HelmRank::disarmed, .reason = *disarmed_because_};
  const bool guards_are_overridden = std::ranges::any_of(claims_, [](const auto& entry) {
    return entry.second.claim.rank == HelmRank::operator_ && entry.second.claim.overrides_guards == imc::Boolean::true_;
  });
  imc::HelmState state{.rank = HelmRank::nobody, .reason = "nothing to do"};
  std::uint64_t order = 0;
  for (const auto& [claimant, entry] : claims_) {
    const HelmRank rank = entry.claim.rank;
    if (rank == HelmRank::guard && guards_are_overridden) continue;
    if (rank < state.rank || (rank == state.rank && entry.order > order)) continue;
    state = {rank, claimant, entry.claim.reason};
    order = entry.order;
  }
  return state;
}

Thrust Helm::thrust(Instant now) const {
  return demand_ && now < demand_->expires && obeys(demand_->rank) ? demand_->thrust : Thrust{};
}

bool Helm::obeys(HelmRank demander) const {
  const HelmRank holder = state().rank;
  if (holder == HelmRank::nobody || holder >= HelmRank::failsafe_stop) return false;
  // Everyone up to the operator may steer by running a plan.
  return demander == holder || (demander == HelmRank::plan && holder <= HelmRank::operator_);
}

}  // namespace lutra::control
