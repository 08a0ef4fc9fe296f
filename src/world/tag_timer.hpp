#pragma once

#include <optional>
#include <vector>

#include "world/between.hpp"

namespace lutra::world {

/// Decides when a tag pings. The tag counts its intervals on its own clock, which drifts.
class TagTimer {
public:
  struct Programme {
    Between interval_s{10, 10};
    bool keeps_whole_seconds = false;  ///< Each interval is then a whole number of seconds, as Thelma's are.
    std::vector<double> intervals_s;   ///< If not empty, the tag goes through these in turn, again and again.
    std::optional<double> drift_ppm;   ///< By the seed if empty.
  };

  TagTimer(Programme programme, const Random& random);

  /// The true time until the next ping. The first call gives the time from the start of the run, which finds the tag
  /// anywhere in its list.
  double next_wait_s();

private:
  double next_interval_s();

  Programme programme_;
  Random random_;
  double clock_rate_;
  bool has_begun_ = false;
  std::size_t place_in_list_ = 0;
};

}  // namespace lutra::world
