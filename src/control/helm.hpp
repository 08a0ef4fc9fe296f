#pragma once

#include <map>
#include <optional>
#include <string>

#include "base/time.hpp"
#include "control/thrust.hpp"
#include "imc/msg/helm_claim.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/thrust_demand.hpp"

namespace lutra::control {

/// The one arbiter of thrust. The highest claim holds the helm, and only its demands turn the propellers.
class Helm {
public:
  /// A demand that is not renewed counts as zero after this long.
  static constexpr Duration demand_lifetime = 500ms;

  void arm() { disarmed_because_.reset(); }
  void disarm(std::string reason) { disarmed_because_ = std::move(reason); }
  bool is_armed() const { return !disarmed_because_; }

  /// Replaces the claimant's earlier claim. Between equals, the first to claim holds.
  void claim(const std::string& claimant, const imc::HelmClaim& claim);

  /// A demand from one who does not hold the helm is dropped, so that it cannot act later.
  void demand(const imc::ThrustDemand& demand, Instant now);

  imc::HelmState state() const;
  Thrust thrust(Instant now) const;

private:
  struct Claim {
    imc::HelmClaim claim;
    std::uint64_t order = 0;
  };
  struct Demand {
    Thrust thrust;
    imc::HelmRank rank;
    Instant expires;
  };

  bool obeys(imc::HelmRank demander) const;

  std::optional<std::string> disarmed_because_ = "no operator has given an order since the start";
  std::map<std::string, Claim> claims_;
  std::uint64_t claim_count_ = 0;
  std::optional<Demand> demand_;
};

}  // namespace lutra::control
