#pragma once

#include <span>
#include <vector>

#include "report/dataset.hpp"

/// @file Finds detections that are probably false, and tags that do not move.

namespace lutra::report {

/// The short interval in mean intervals of the tag, and what it is for a tag whose interval is not known. Both are as
/// the R package glatos advises, after Pincock (2012), "False detections: what they are and how to remove them from
/// detection data". @{
inline constexpr double short_interval_pings = 30;
inline constexpr double usual_short_interval_s = 3600;
/// @}

double short_interval_s(const TagFacts& tag);

/// For each detection, whether its receiver heard the tag neither before nor after it within `short_interval_s`.
/// Colliding pings make a false code now and then, but seldom the same one twice in a row.
/// @param detections of one tag, in order of time.
std::vector<bool> find_isolated(std::span<const Heard> detections, double short_interval_s);

/// The arrivals of one ping lie within this of each other: sound covers 3 km in it.
inline constexpr double ping_spread_s = 2;

/// The isolated detections that are probably false. One is cleared if another receiver heard the same ping and passed
/// the rule, since a fish at the edge of a receiver's range is often heard there just once.
std::vector<bool> find_doubtful(std::span<const Heard> detections, const std::vector<bool>& is_isolated);

/// The terms of find_stillness(). @{
inline constexpr double still_radius_m = 5;
inline constexpr double still_sigmas = 3;
inline constexpr double still_most_sigma_m = 15;
inline constexpr std::size_t still_least_fixes = 10;
inline constexpr double never_moved_least_s = 1800;
inline constexpr double stopped_least_s = 12 * 3600;
/// @}

/// A tag that lies in one place until its last fix: its fish may be dead, or may have shed it.
struct Stillness {
  bool is_from_start = false;
  double since_s = 0;
  double until_s = 0;
  NorthEast place_m;
  double radius_m = 0;  ///< Holds 95 % of those fixes.
};

/// Empty if the tag moves, or if its fixes are too few, too vague or too brief to tell.
/// @param fixes of one tag, in order of time.
std::optional<Stillness> find_stillness(std::span<const tracking::Fix> fixes);

}  // namespace lutra::report
