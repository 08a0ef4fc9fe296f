#include "hunt/census_caller.hpp"

#include "hunt/census_findings.hpp"
#include "imc/positions.hpp"

namespace lutra::hunt {
namespace {

using CallFlags = imc::CensusCall::Flags;

auto rank_of(const imc::CensusCall& call) { return std::pair{call.serial, -int{call.caller}}; }

// Two boats keep 120° apart, since from opposite sides they would not see the fish move across the line between them.
double turn_of(const imc::CensusCall& call, std::size_t boats) {
  return ((call.flags & CallFlags::anticlockwise) != 0 ? -2 : 2) * pi / static_cast<double>(std::max(boats, 3UL));
}

chart::Points ring_of(const routing::RoutePlanner& planner, const imc::CensusCall& call, std::size_t boats) {
  return ring_round(planner, planner.plane().to_point(imc::position_of(call)), call.radius, call.bearing,
                    turn_of(call, boats), boats);
}

// The least sum of squares gets the last boat there soon, and keeps the boats' ways from crossing.
imc::CensusCall turned_to_suit(imc::CensusCall call, Point centre, const std::vector<Squad::Member>& boats) {
  constexpr int bearings = 24;
  imc::CensusCall best = call;
  double least_m2 = HUGE_VAL;
  for (int i = 0; i < 2 * bearings; ++i) {
    call.bearing = static_cast<float>(wrap_angle(2 * pi * i / bearings));
    call.flags = i < bearings ? 0 : CallFlags::anticlockwise;
    double sum_m2 = 0;
    double bearing_rad = call.bearing;
    for (const Squad::Member& boat : boats) {
      const Point way = centre + Point::polar(call.radius, bearing_rad) - boat.place;
      sum_m2 += dot(way, way);
      bearing_rad += turn_of(call, boats.size());
    }
    if (sum_m2 < least_m2) best = call;
    least_m2 = std::min(least_m2, sum_m2);
  }
  return best;
}

double farthest_m(const Squad& squad, Point place) {
  double most_m = 0;
  for (const Squad::Member& boat : squad.company()) most_m = std::max(most_m, (boat.place - place).length());
  return most_m;
}

std::vector<imc::SystemId> ids_of(const Squad& squad) {
  std::vector<imc::SystemId> ids;
  for (const Squad::Member& boat : squad.company()) ids.push_back(boat.id);
  return ids;
}

}  // namespace

void CensusCaller::hear(const imc::CensusCall& call, imc::SystemId boat, Instant now) {
  if (!imc::position_of(call).is_valid() || !std::isfinite(call.bearing) || (!call.tag.empty() && call.radius == 0))
    return;
  std::erase_if(heard_, [&](const auto& each) { return now - each.second.at > Team::out_of_touch; });
  if (heard_.size() < Team::most_teammates || heard_.contains(boat)) heard_[boat] = {call, now};
}

void CensusCaller::update(const Scene& scene, bool listens) {
  constexpr Duration least_pause = 4s;
  constexpr Duration longest_pause = 30s;
  const Instant now = scene.context.now;
  call_.flags = (call_.flags & CallFlags::anticlockwise) | (listens ? CallFlags::listens : 0);
  for (const auto& [boat, heard] : heard_) {
    if (scene.squad.is_in_company(boat) && rank_of(heard.call) > rank_of(call_)) adopt(scene, heard.call);
  }
  if (!all_quiet_since_ && place_ && all_listen(scene)) all_quiet_since_ = now;

  // The places were shared out among other boats than there are now, so two might be heading for one.
  const bool has_new_company = !call_.tag.empty() && company_ != ids_of(scene.squad);
  const bool has_listened =
      all_quiet_since_ && (now - *all_quiet_since_ - 5s) / scene.context.terms.listening_time() >
                              (thought_at_ - *all_quiet_since_ - 5s) / scene.context.terms.listening_time();
  if (!has_new_company && !has_listened && now - thought_at_ < (has_news_ ? least_pause : longest_pause)) return;
  thought_at_ = now;
  has_news_ = false;
  call_.tag.empty() || has_new_company ? choose_tag(scene) : review(scene);
}

bool CensusCaller::all_listen(const Scene& scene) const {
  return std::ranges::all_of(scene.squad.company(), [&](const Squad::Member& boat) {
    const auto heard = heard_.find(boat.id);
    const imc::CensusCall& call = heard != heard_.end() ? heard->second.call : call_;
    return rank_of(call) == rank_of(call_) && (call.flags & CallFlags::listens) != 0;
  });
}

void CensusCaller::adopt(const Scene& scene, const imc::CensusCall& call) {
  // The deadline allows for a detour, a current, and waiting for a ferry.
  constexpr double slowest_share = 0.4;
  const HuntContext& context = scene.context;
  if (call.tag != call_.tag) tag_called_at_ = context.now;
  call_ = call;
  call_.flags &= CallFlags::anticlockwise;
  company_ = ids_of(scene.squad);
  all_quiet_since_.reset();
  place_.reset();
  const chart::Points ring = call.tag.empty() ? chart::Points{} : ring_of(context.planner, call, company_.size());
  if (ring.empty()) return;
  place_ = ring[scene.squad.own_index()];
  const double way_m = farthest_m(scene.squad, *place_) + call.radius;
  deadline_ = context.now + from_seconds(way_m / (slowest_share * context.terms.speed_mps)) +
              3 * context.terms.listening_time();
}

void CensusCaller::make_call(const Scene& scene, imc::CensusCall call) {
  call.serial = call_.serial + 1;
  call.caller = scene.context.team.own_id();
  adopt(scene, call);
}

// False if there is no safe water round that place.
bool CensusCaller::call_round(const Scene& scene, const std::string& tag, Point centre, int tries, bool must_move) {
  constexpr double least_radius_m = 40;
  const routing::RoutePlanner& planner = scene.context.planner;
  const std::size_t boats = scene.squad.company().size();
  const double range_m = scene.context.terms.hearing_range_m;
  // Three boats make a wide triangle, which fixes all that it hears. Fewer depend on moving, and so keep close.
  const double radius_m =
      boats >= 3 ? 0.3 * range_m
                 : std::clamp(0.7 * scene.tally.ledger().find(tag)->heard_sigma, 0.12 * range_m, 0.3 * range_m);
  const Position position = planner.plane().to_position(centre);
  imc::CensusCall call{.tag = tag,
                       .lat = static_cast<float>(position.lat_rad),
                       .lon = static_cast<float>(position.lon_rad),
                       .radius = static_cast<std::uint16_t>(std::max(radius_m, least_radius_m)),
                       .tries = static_cast<std::uint8_t>(tries)};
  call = turned_to_suit(call, centre, scene.squad.company());
  if (must_move) call.bearing += static_cast<float>(boats >= 3 ? pi / 4 : pi / 2);
  if (ring_of(planner, call, boats).empty()) return false;
  make_call(scene, call);
  return true;
}

bool CensusCaller::is_ours(const Scene& scene, const std::string& tag, Point centre) const {
  if (scene.map.area().outline().clearance_m(centre) < -scene.context.terms.hearing_range_m) return false;
  // A silent boat may be after the same tag, unseen.
  if (!scene.squad.borders().allow(centre)) return false;
  // If two squads have gone for one tag, that with the lower id keeps it.
  const imc::SystemId first = scene.squad.company().front().id;
  return std::ranges::none_of(heard_, [&](const auto& each) {
    return each.second.call.tag == tag && !scene.squad.is_in_company(each.first) &&
           scene.context.now - each.second.at < Team::out_of_touch && (tag != call_.tag || each.first < first);
  });
}

void CensusCaller::choose_tag(const Scene& scene) {
  constexpr std::size_t most_weighed = 6;
  constexpr double worth_of_better_fix = 0.4;
  constexpr double longest_way_s = 1200;
  const HuntContext& context = scene.context;
  const auto cost_s = [&](Point place) {
    return farthest_m(scene.squad, place) / context.terms.speed_mps + 2 * to_seconds(context.terms.listening_time());
  };
  std::vector<const imc::CensusFinding*> open = scene.tally.open_tags();
  std::ranges::stable_sort(open, {}, [&](const imc::CensusFinding* finding) {
    return cost_s(context.planner.plane().to_point({finding->heard_lat, finding->heard_lon}));
  });
  const bool must_search = !scene.squad.can_fix() && context.now < searches_until_;
  open.resize(std::min(open.size(), must_search ? 0 : most_weighed));
  std::multimap<double, std::pair<std::string, Point>, std::greater<>> by_rate;
  for (const imc::CensusFinding* finding : open) {
    const TagGuess guess = scene.tally.guess(context, *finding);
    const Point centre = guess.best_centre();
    if (!is_ours(scene, finding->tag, centre) ||
        farthest_m(scene.squad, centre) > longest_way_s * context.terms.speed_mps)
      continue;
    const double worth = finding->located_at >= scene.tally.began_s ? worth_of_better_fix : 1;
    by_rate.emplace(worth * guess.chance_round(centre) / cost_s(centre), std::pair{finding->tag, centre});
  }
  for (const auto& [rate, choice] : by_rate) {
    const auto& [tag, centre] = choice;
    if (call_round(scene, tag, centre, tag == call_.tag ? call_.tries : 0, false)) return;
    scene.tally.give_up(tag);
  }
  if (!call_.tag.empty()) make_call(scene, {});
}

void CensusCaller::review(const Scene& scene) {
  constexpr Duration longest_effort = 45min;
  const HuntContext& context = scene.context;
  const std::string tag = call_.tag;
  const imc::CensusFinding* finding = scene.tally.ledger().find(tag);
  const Point centre = context.planner.plane().to_point(imc::position_of(call_));
  if (scene.tally.is_done_with(tag)) {
    scene.tally.repeat(tag);
    return choose_tag(scene);
  }
  // A boat that knows less than the caller, or has another list, follows it. The others end the call.
  if (finding == nullptr || !scene.tally.wants(tag)) {
    if (call_.caller == context.team.own_id() || context.now > deadline_) choose_tag(scene);
    return;
  }
  const TagGuess guess = scene.tally.guess(context, *finding);
  if (!is_ours(scene, tag, guess.best_centre())) return choose_tag(scene);

  if (!scene.squad.can_fix()) return review_pursuit(scene, *finding);

  const double listening_s = to_seconds(context.terms.listening_time());
  const double listened = all_quiet_since_ ? to_seconds(context.now - *all_quiet_since_) / listening_s : 0;
  const bool awaits_second_fix = scene.tally.time_s - finding->located_at < 2 * listening_s;
  const bool is_spent = context.now > deadline_ || !place_ || listened >= (awaits_second_fix ? 4 : 2);
  const bool is_misplaced = guess.chance_round(guess.best_centre()) > 1.3 * guess.chance_round(centre) + 0.12;
  const bool is_too_long = context.now - tag_called_at_ > longest_effort + 8 * context.terms.listening_time();
  if (!is_spent && !is_misplaced && !is_too_long) return;

  const int tries = call_.tries + (is_spent || listened >= 1 ? 1 : 0);
  const bool has_gone = tries >= 2 && scene.tally.time_s - finding->heard_at > 600 + 4 * listening_s;
  if (tries < 4 && !has_gone && !is_too_long && call_round(scene, tag, guess.best_centre(), tries, !is_misplaced))
    return;
  scene.tally.give_up(tag);
  choose_tag(scene);
}

void CensusCaller::review_pursuit(const Scene& scene, const imc::CensusFinding& finding) {
  constexpr int most_intervals = 20;
  const HuntContext& context = scene.context;
  const Duration listening = context.terms.listening_time();
  const bool is_gaining = finding.heard_sigma < 2 * located_sigma_m;
  const bool is_silent = scene.tally.time_s - finding.heard_at > 150 + 4 * to_seconds(listening);
  const bool has_gone = is_silent && context.now > deadline_;
  if (!has_gone && context.now < deadline_ + (is_gaining ? 2 : 1) * most_intervals * listening) return;
  scene.tally.give_up(finding.tag);
  // They then search for as long as they have tried, or tags that they cannot locate would take all their time.
  searches_until_ = context.now + (context.now - tag_called_at_);
  choose_tag(scene);
}

}  // namespace lutra::hunt
