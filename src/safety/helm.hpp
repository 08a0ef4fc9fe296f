#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "base/time.hpp"
#include "control/thrust.hpp"
#include "imc/msg/helm_claim.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/thrust_demand.hpp"

namespace lutra::safety {

/// The one arbiter of thrust. The highest lease holds the helm, and only its demands turn the propellers.
class Helm {
public:
  /// A demand that is not renewed counts as zero after this long.
  static constexpr Duration demand_lifetime = 500ms;

  void arm() { disarmed_because_.reset(); }
  void disarm(std::string reason) { disarmed_because_ = std::move(reason); }
  bool is_armed() const { return !disarmed_because_; }

  /// Replaces the claimant's earlier lease. Between equals, the first to claim holds. An override of the guards is
  /// granted only during a teleoperation.
  void claim(const std::string& claimant, imc::HelmClaim claim);

  /// Call it whenever a maneuver begins or ends. The overrides of the teleoperation before it are revoked.
  void change_maneuver(bool is_teleoperation);

  /// A lease does not count for as long as its holder is silent. Call it regularly.
  void check_holders(const std::function<bool(const std::string& claimant)>& is_silent);

  /// A demand from one who does not hold the helm is dropped, so that it cannot act later.
  void demand(const imc::ThrustDemand& demand, Instant now);

  imc::HelmState state() const;
  control::Thrust thrust(Instant now) const;

private:
  struct Lease {
    imc::HelmClaim claim;
    std::uint64_t order = 0;
    bool is_suspended = false;
  };
  struct Demand {
    control::Thrust thrust;
    imc::HelmRank rank;
    Instant expires;
  };

  bool obeys(imc::HelmRank demander) const;
  void drop_disowned_demand();

  std::optional<std::string> disarmed_because_ = "no operator has given an order since the start";
  std::map<std::string, Lease> leases_;
  std::uint64_t claim_count_ = 0;
  bool is_teleoperation_ = false;
  std::optional<Demand> demand_;
};

}  // namespace lutra::safety
