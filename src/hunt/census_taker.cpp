#include "hunt/census_taker.hpp"

#include <fmt/format.h>

namespace lutra::hunt {
namespace {

bool has_drifted_to_danger(const HuntContext& context) {
  return context.planner.deep().outline().clearance_m(context.boat) < stopping_room_m(context.planner) - arrival_m - 2;
}

}  // namespace

void CensusTaker::change(CensusTerms terms) {
  tally_.terms = std::move(terms);
  map_.reset();
  if (!is_at_goal_) goal_.reset();
  caller_.note_hearing();
}

void CensusTaker::set_clock(double began_s, Instant now, double time_s) {
  tally_.began_s = began_s;
  tally_.time_s = time_s;
  clock_offset_s_ = time_s - to_seconds(now.time_since_epoch());
}

void CensusTaker::hear(const study::Tag& tag, const TagHearing& hearing, bool is_own) {
  tally_.hear(tag, hearing);
  // One detection may be noise, so it calls nobody. The boat that made it only listens a little longer.
  if (is_own && tally_.wants(tag.name()) && !tally_.is_done_with(tag.name()))
    doubt_intervals_ = std::max(doubt_intervals_, tally_.expects(tag) ? 2 : 1);
}

void CensusTaker::hear(const imc::TagEstimate& estimate, double sent_s) {
  const bool was_done = tally_.is_done_with(estimate.tag);
  tally_.hear(estimate, sent_s);
  if (!was_done && (target().empty() || target() == estimate.tag)) caller_.note_hearing();
}

SteeringGoal CensusTaker::update(const HuntContext& context, bool is_blocked, const Pursue& pursue) {
  tally_.time_s = clock_offset_s_ + to_seconds(context.now.time_since_epoch());
  // The boat has done something else meanwhile, such as sailing home.
  if (context.now - std::exchange(updated_at_, context.now) > 10s) {
    quiet_since_.reset();
    goal_.reset();
    is_at_goal_ = false;
  }
  if (!started_at_) started_at_ = context.now;
  if (!map_ || map_->is_outdated(context)) map_.emplace(context, tally_.terms);
  if (squad_.follow(context) && !is_at_goal_) goal_.reset();
  has_entered_ = has_entered_ || is_at_goal_ || map_->area().outline().contains(context.boat);
  if (context.now - counted_at_ > 60s) recount(context);

  // Boats that set out together choose one after the other, so that each hears where those before it go.
  if (context.now - *started_at_ < 3s + 5s * static_cast<int>(squad_.own_index()) && !goal_) return {};

  caller_.update({context, squad_, *map_, tally_}, is_at_goal_ && goal_ && is_called_);
  const std::optional<Point> place = caller_.place();
  if (std::exchange(is_called_, place.has_value()) != place.has_value() ||
      (place && (!goal_ || (*place - *goal_).length() > 1))) {
    goal_ = place;
    is_at_goal_ = is_blocked = false;
  }
  const SteeringGoal steering = place ? answer_call(context, is_blocked, pursue) : search(context, is_blocked);
  doubt_intervals_ = 0;
  goal_position_ = goal_ ? context.planner.plane().to_position(*goal_) : Position{};
  keep_account(context, !steering.goal);
  return steering;
}

SteeringGoal CensusTaker::answer_call(const HuntContext& context, bool is_blocked, const Pursue& pursue) {
  const auto tag = squad_.can_fix() ? std::nullopt : study::to_tag(target());
  std::optional<SteeringGoal> steering = tag ? pursue(*tag) : std::nullopt;
  if (steering) {
    is_at_goal_ = false;
  } else {
    surround(context, is_blocked);
    steering = is_at_goal_ ? SteeringGoal{} : SteeringGoal{goal_};
  }
  return steering->goal && squad_.borders().allow(context.boat, {*steering->goal}) ? *steering : SteeringGoal{};
}

void CensusTaker::surround(const HuntContext& context, bool is_blocked) {
  const double radius_m = caller_.call().radius;
  const double off_m = (*goal_ - context.boat).length();
  if (is_at_goal_) {
    is_at_goal_ = off_m < arrival_m || (off_m < radius_m && !has_drifted_to_danger(context));
  } else {
    is_at_goal_ =
        is_blocked || off_m < arrival_m || (off_m < 0.2 * radius_m && can_stop_at(context.planner, context.boat));
  }
}

SteeringGoal CensusTaker::search(const HuntContext& context, bool is_blocked) {
  constexpr int most_intervals = 4;
  const Duration listening = context.terms.listening_time();
  if (is_at_goal_) {
    listens_until_ = std::max(
        listens_until_, std::min(context.now + doubt_intervals_ * listening, arrived_at_ + most_intervals * listening));
    const bool must_leave = has_drifted_to_danger(context) && context.now - arrived_at_ > 10s;
    if (context.now < listens_until_ && !must_leave) return {};
    keep_account(context, false);
    choose_stop(context);
  } else if (!goal_) {
    if (context.now - chosen_at_ > 5s) choose_stop(context);
  } else if (is_blocked || context.now > give_up_at_) {
    map_->rule_out(*goal_, context.now);
    choose_stop(context);
  } else if (context.now - chosen_at_ > 5s && context.now - chosen_at_ < 15s && std::exchange(may_yield_, false) &&
             squad_.is_claimed(*goal_, context.terms.hearing_range_m)) {
    // Two boats have chosen at the same moment, as they do when a call ends.
    choose_stop(context);
  }
  if (!goal_) return {};
  if ((*goal_ - context.boat).length() >= arrival_m)
    return {.goal = goal_, .speed_share = CensusMap::search_speed_share, .area = &map_->area()};
  is_at_goal_ = true;
  arrived_at_ = context.now;
  listens_until_ = context.now + listening;
  return {};
}

void CensusTaker::recount(const HuntContext& context) {
  counted_at_ = context.now;
  map_->recount(context, tally_.ledger(), tally_.began_s - 1, tally_.time_s);
  covered_ = map_->covered();
}

void CensusTaker::choose_stop(const HuntContext& context) {
  // The time limit allows for a current, and waiting for a ferry.
  constexpr double slowest_share = 0.3;
  constexpr Duration waiting = 150s;
  recount(context);
  auto stop = map_->best_stop(context, squad_);
  // A boat that the borders hem in must not drift across them.
  if (const auto refuge = squad_.borders().refuge(); !stop && refuge && can_stop_at(context.planner, *refuge))
    stop = {*refuge, (*refuge - context.boat).length()};
  // It may choose again once for each boat before it, since those may also have to.
  yields_left_ = context.now - chosen_at_ < 15s ? yields_left_ - 1 : static_cast<int>(squad_.own_index());
  may_yield_ = yields_left_ > 0;
  chosen_at_ = context.now;
  is_at_goal_ = false;
  goal_ = stop ? std::optional{stop->place} : std::nullopt;
  if (stop) give_up_at_ = context.now + from_seconds(stop->way_m / (slowest_share * context.terms.speed_mps)) + waiting;
}

// A stop is entered after each whole interval, and when it ends.
void CensusTaker::keep_account(const HuntContext& context, bool is_quiet) {
  constexpr double longest_stop_intervals = 8;
  const double interval_s = std::floor(to_seconds(context.terms.listening_time()));
  if (quiet_since_) {
    const double lasted_s = to_seconds(context.now - *quiet_since_);
    const bool ends = !is_quiet || lasted_s >= longest_stop_intervals * interval_s;
    if (lasted_s - stop_.lasted >= (ends ? interval_s / 4 : interval_s)) {
      const Position position = context.planner.plane().to_position(context.boat);
      if (stop_.lasted == 0) {
        stop_ = {.boat = context.team.own_id(),
                 .began_at = static_cast<std::uint32_t>(tally_.time_s - lasted_s),
                 .lat = static_cast<float>(position.lat_rad),
                 .lon = static_cast<float>(position.lon_rad),
                 .range = static_cast<std::uint16_t>(context.terms.hearing_range_m),
                 .interval = static_cast<std::uint16_t>(interval_s)};
      }
      stop_.lasted = static_cast<std::uint16_t>(lasted_s);
      tally_.add(stop_);
    }
    if (ends) quiet_since_.reset();
  }
  if (!is_quiet || quiet_since_) return;
  quiet_since_ = context.now;
  stop_ = {};
}

void CensusTaker::describe(imc::HuntState& state) const {
  const bool has_company = squad_.company().size() > 1;
  state.phase = is_called_     ? (has_company && is_at_goal_ ? Phase::formation : Phase::contact)
                : has_entered_ ? Phase::search
                               : Phase::transit;
  state.tag = study::to_tag(target()).value_or(study::Tag{}).number;
  state.goal_lat = static_cast<float>(goal_position_.lat_rad);
  state.goal_lon = static_cast<float>(goal_position_.lon_rad);
  state.covered = static_cast<std::uint8_t>(std::lround(100 * covered_));
}

std::string describe_census(const imc::HuntState& state, std::string_view target) {
  switch (state.phase) {
    case Phase::transit: return "on the way to the area";
    case Phase::search: return "listening for tags";
    case Phase::contact: return fmt::format("closing in on tag {}", target);
    case Phase::formation: return fmt::format("locating tag {}", target);
    case Phase::end: return "the census's time is up";
    default: return "out of the census";
  }
}

}  // namespace lutra::hunt
