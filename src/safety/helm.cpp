#include "safety/helm.hpp"

namespace lutra::safety {

using control::Thrust;
using imc::HelmRank;

void Helm::claim(const std::string& claimant, imc::HelmClaim claim) {
  if (claim.rank == HelmRank::operator_ && claim.overrides_guards == imc::Boolean::true_)
    claim.rank = HelmRank::operator_override;
  if (claim.rank == HelmRank::nobody || (claim.rank == HelmRank::operator_override && !is_teleoperation_)) {
    leases_.erase(claimant);
  } else {
    Lease& lease = leases_[claimant];
    lease = {claim, lease.claim.rank == claim.rank ? lease.order : ++claim_count_};
  }
  drop_disowned_demand();
}

void Helm::change_maneuver(bool is_teleoperation) {
  is_teleoperation_ = is_teleoperation;
  std::erase_if(leases_, [](const auto& entry) { return entry.second.claim.rank == HelmRank::operator_override; });
  drop_disowned_demand();
}

void Helm::check_holders(const std::function<bool(const std::string&)>& is_silent) {
  for (auto& [claimant, lease] : leases_) lease.is_suspended = is_silent(claimant);
  drop_disowned_demand();
}

void Helm::drop_disowned_demand() {
  if (demand_ && !obeys(demand_->rank)) demand_.reset();
}

void Helm::demand(const imc::ThrustDemand& demand, Instant now) {
  if (!obeys(demand.rank)) return;
  // While the holder sends its own demands, the autopilot's are ignored.
  if (demand_ && demand_->rank > demand.rank && now < demand_->expires) return;
  demand_ = {Thrust{demand.port, demand.starboard}.clamped(), demand.rank, now + demand_lifetime};
}

imc::HelmState Helm::state() const {
  if (disarmed_because_) return {.rank = HelmRank::disarmed, .reason = *disarmed_because_};
  imc::HelmState state{.rank = HelmRank::nobody, .reason = "nothing to do"};
  std::uint64_t order = 0;
  for (const auto& [claimant, lease] : leases_) {
    const HelmRank rank = lease.claim.rank;
    if (lease.is_suspended || rank < state.rank || (rank == state.rank && lease.order > order)) continue;
    state = {rank, claimant, lease.claim.reason};
    order = lease.order;
  }
  return state;
}

Thrust Helm::thrust(Instant now) const {
  return demand_ && now < demand_->expires && obeys(demand_->rank) ? demand_->thrust : Thrust{};
}

bool Helm::obeys(HelmRank demander) const {
  HelmRank holder = state().rank;
  if (holder == HelmRank::nobody || holder >= HelmRank::failsafe_stop) return false;
  if (holder == HelmRank::operator_override) holder = HelmRank::operator_;
  // Everyone from the plan up to the operator may steer through the autopilot.
  return demander == holder || (demander == HelmRank::plan && holder > demander && holder <= HelmRank::operator_);
}

}  // namespace lutra::safety
