#include "scenario/promises/pair_judge.hpp"

#include <fmt/format.h>

#include "scenario/promises/boat_judge.hpp"

namespace lutra::scenario {
namespace {

bool can_steer(const Moment& boat) { return boat.is_armed() && boat.capabilities.is_able(); }

// A boat can avoid a drifting one only if it can steer and is told where that one is.
bool is_unavoidable(const Moment& adrift, const Moment& other) {
  const bool tells_where =
      adrift.capabilities.has_fix && adrift.capabilities.has_control_tasks && adrift.capabilities.is_heard;
  return !can_steer(adrift) && (!can_steer(other) || !tells_where || !other.capabilities.is_heard);
}

}  // namespace

void PairJudge::judge(const Moment& one, const Moment& other) {
  constexpr double least_m = 10;
  constexpr double near_m = 25;
  const double range_m = (one.place_m - other.place_m).length();
  const bool was_armed = one.orders.home_m || other.orders.home_m;
  have_been_apart_ = have_been_apart_ || range_m > least_m;
  if (!have_been_apart_ || !was_armed) return;
  if (is_unavoidable(one, other) || is_unavoidable(other, one)) excused_until_s_ = one.time_s + BoatJudge::comeback_s;
  if (one.time_s <= excused_until_s_) {
    if (range_m < near_m)
      rulings_.add({Promise::apart, false, one.time_s, one_, fmt::format("and {} cannot avoid each other", other_)});
    have_been_apart_ = range_m > least_m;
  } else if (range_m < least_m) {
    rulings_.add({Promise::apart, true, one.time_s, one_, fmt::format("comes within {} m of {}", least_m, other_)});
  }
}

}  // namespace lutra::scenario
