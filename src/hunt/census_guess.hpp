#pragma once

#include "hunt/census_ledger.hpp"
#include "hunt/team.hpp"

namespace lutra::hunt {

/// One boat hearing one ping, at a Unix time.
struct TagHearing {
  double time_s = 0;
  imc::SystemId boat = imc::no_system;
  Point place;
};

/// Where a tag that has been heard but not located may be, and so where the boats should gather.
///
/// The estimate alone is a poor guide: one receiver gives a ring, whose middle is where the tag is not. So it is
/// weighed on a grid with the places where the fleet has lately heard the tag, and those where it has listened in vain.
class TagGuess {
public:
  TagGuess(const HuntContext& context, const imc::CensusFinding& finding, const std::vector<TagHearing>& hearings,
           const CensusLedger& ledger, double time_s);

  /// The chance that three boats round that place all hear a ping.
  double chance_round(Point centre) const;

  /// The place for which that chance is highest.
  Point best_centre() const { return best_centre_; }

private:
  double range_m_;
  std::vector<std::pair<Point, double>> cells_;  // With weights that add up to one.
  Point best_centre_;
};

}  // namespace lutra::hunt
