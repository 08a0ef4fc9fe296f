#pragma once

#include <optional>

#include "base/geodesy.hpp"
#include "base/time.hpp"
#include "imc/msg/hunt.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_specification.hpp"

namespace lutra::hunt {

/// Starts a hunt again that a passing fault has ended, such as some seconds without a fix. It never does so once
/// anybody has decided something else for the boat.
class Resumer {
public:
  /// A hunt that fails sooner is not the victim of a passing fault.
  static constexpr Duration proving_time = 60s;
  static constexpr Duration patience = 600s;

  /// Any plan has started. Only one that is a hunt and nothing else can be resumed.
  void hear(const imc::PlanSpecification& plan, std::optional<Position> boat, Instant now);

  /// The hunt has been stopped or has failed.
  void interrupt(Instant now);

  /// The hunt is done, or somebody has given another order.
  void forget() { plan_.reset(); }

  /// The request that goes on with what is left of it; empty when there is no more to try.
  std::optional<imc::PlanControl> request(Instant now);

private:
  struct Plan {
    imc::PlanSpecification specification;
    imc::Hunt order;
    Instant started_at;
    std::optional<Instant> interrupted_at;
  };

  std::optional<Plan> plan_;
};

}  // namespace lutra::hunt
