#include "tracking/moorings/sync.hpp"

#include <utility>

#include "base/error.hpp"
#include "tracking/moorings/coverage.hpp"
#include "tracking/moorings/doubt.hpp"

namespace lutra::tracking::moorings {
namespace {

double ahead_sigma_m(const Survey& survey, const Stretch& stretch, double time_s) {
  return sigma_of(survey.errors_m(&stretch, time_s, stretch.group_time_s(time_s), {}, 0));
}

double unknown_sigma(const Survey& survey, std::size_t unknown) {
  Draws errors{};
  survey.draws.add_to(errors, {{unknown, 1}});
  return sigma_of(errors);
}

// Moorings without sync tags may have been synchronised already. They are taken to be, unless a boat shows otherwise.
bool has_a_wrong_clock(const Survey& survey) {
  constexpr double harmless_m = 3;
  return std::ranges::any_of(survey.timeline.stretches, [&](const Stretch& stretch) {
    return std::ranges::any_of(survey.ties[stretch.group].knots, [&](const Curve::Knot& knot) {
      return std::abs(survey.ahead_m(stretch, knot.time_s)) >
             harmless_m + 4 * ahead_sigma_m(survey, stretch, knot.time_s);
    });
  });
}

void describe_clock(const Survey& survey, const std::vector<const Stretch*>& stretches, ReceiverFit& fit) {
  double drifted_s = 0;
  double length_s = 0;
  const Stretch* last = nullptr;
  for (const Stretch* stretch : stretches) {
    const auto offset_at = [&](const Stretch& of, double time_s) {
      return TimedValue{survey.track_time_s(of, time_s), survey.ahead_m(of, time_s) / nominal_speed_mps};
    };
    const TimedValue first = fit.offsets_s.emplace_back(offset_at(*stretch, stretch->from_s));
    for (const Curve::Knot& knot :
         (stretch->clock.knots.empty() ? survey.ties[stretch->group] : stretch->clock).knots) {
      if (stretch->from_s < knot.time_s && knot.time_s < stretch->to_s)
        fit.offsets_s.push_back(offset_at(*stretch, knot.time_s));
    }
    drifted_s += fit.offsets_s.emplace_back(offset_at(*stretch, stretch->to_s)).value - first.value;
    length_s += stretch->to_s - stretch->from_s;
    if (last != nullptr && last->precedes_step) {
      constexpr double least_step_s = 0.002;
      // The old clock is carried on to the moment at which the new one begins.
      const double old_s = first.time_s + offset_at(*last, last->to_s).value;
      const double step_s = first.value - offset_at(*last, old_s).value;
      if (std::abs(step_s) > least_step_s) fit.steps_s.push_back({first.time_s, step_s});
    }
    last = stretch;
  }
  if (length_s > 0) fit.drift_ppm = 1e6 * drifted_s / length_s;
}

std::vector<ReceiverFit> describe_receivers(std::span<const Arrival> arrivals, const Survey& survey,
                                            std::span<const Sighting> sightings,
                                            const std::vector<std::size_t>& groups) {
  std::vector<bool> is_used(survey.ties.size());
  for (const std::size_t group : groups) is_used[group] = true;
  std::vector<ReceiverFit> fits(survey.moorings.size());
  for (const Sighting& each : sightings) {
    const Stretch& stretch = survey.timeline.stretches[each.stretch];
    if (!is_used[stretch.group]) continue;
    fits[stretch.receiver].residuals_s.push_back(
        {survey.track_time_s(stretch, arrivals[each.arrival].time_s), each.residual_m / nominal_speed_mps});
  }
  for (ReceiverId receiver = 0; receiver < fits.size(); ++receiver) {
    std::vector<const Stretch*> stretches;
    for (const std::size_t index : survey.timeline.of_receivers[receiver]) {
      if (is_used[survey.timeline.stretches[index].group]) stretches.push_back(&survey.timeline.stretches[index]);
    }
    if (stretches.empty()) continue;
    ReceiverFit& fit = fits[receiver];
    const Survey::Mooring& mooring = survey.moorings[receiver];
    fit.place_m = mooring.place_m;
    fit.place_sigma_m = std::hypot(unknown_sigma(survey, mooring.unknown), unknown_sigma(survey, mooring.unknown + 1)) /
                        std::numbers::sqrt2;
    // Student's scale is less than the standard deviation.
    constexpr double deviation_per_scale = 1.15;
    fit.noise_s = deviation_per_scale * survey.clocks.noises_m[receiver] / nominal_speed_mps;
    std::ranges::sort(fit.residuals_s, {}, &TimedValue::time_s);
    describe_clock(survey, stretches, fit);
  }
  return fits;
}

std::vector<TimedValue> describe_sound_speeds(const Survey& survey, std::size_t largest_group) {
  std::vector<TimedValue> speeds_mps;
  speeds_mps.reserve(survey.clocks.slowness.knots.size());
  for (const Curve::Knot& knot : survey.clocks.slowness.knots) {
    speeds_mps.push_back({knot.time_s - survey.ties[largest_group].at(knot.time_s) / nominal_speed_mps,
                          nominal_speed_mps / survey.slowness_at(knot.time_s)});
  }
  return speeds_mps;
}

}  // namespace

Synchronisation::Synchronisation(std::span<Arrival> arrivals, const Array& array)
    : survey_{std::make_unique<Survey>()}, is_left_out_(arrivals.size()) {
  fit.receivers.resize(array.sites.size());
  std::vector<bool> has_heard(array.sites.size());
  for (const Arrival& each : arrivals) has_heard[each.receiver] = array.is_mooring(each.receiver);
  const auto moorings = static_cast<std::size_t>(std::ranges::count(has_heard, true));
  const bool has_boats = std::ranges::any_of(array.sites, &ReceiverSite::is_boat);
  if (moorings == 0 || (array.beacons.empty() && (!has_boats || moorings > max_moorings))) return;
  if (moorings > max_moorings)
    throw InputError{"{} moorings are to be synchronised, and the limit is {}; take one array at a time", moorings,
                     max_moorings};

  Survey& survey = *survey_;
  std::vector<Hearing> hearings = sort_hearings(arrivals, array);
  SyncPings pings = gather_sync_pings(arrivals, hearings, array);
  survey.clocks = fit_clocks(arrivals, array, pings);
  survey.timeline = std::move(pings.timeline);
  survey.ties = tie_roughly(arrivals, std::exchange(hearings, {}), array, survey.timeline);
  // Without sync pings the speed of sound stays as it is given.
  Array given = array;
  if (pings.sightings.empty()) given.sound_speed_sigma_mps = std::min(given.sound_speed_sigma_mps, 0.1);
  const bool is_ambiguous = std::ranges::count(pings.is_ambiguous, true) > 0;
  if (survey.timeline.stretches.empty() && !is_ambiguous) return;
  fit_survey(arrivals, given, survey);
  if (pings.sightings.empty() && !is_ambiguous && !has_a_wrong_clock(survey)) return;

  const Coverage coverage{arrivals, array, survey, pings.sightings, pings.is_ambiguous};
  fit.receivers = describe_receivers(arrivals, survey, pings.sightings, coverage.groups());
  for (const std::size_t group : coverage.groups()) {
    const Stretch& keeper = survey.timeline.stretches[survey.timeline.keepers[group]];
    if (!survey.ties[group].knots.empty()) {
      const double sigma_m =
          std::max(ahead_sigma_m(survey, keeper, keeper.from_s), ahead_sigma_m(survey, keeper, keeper.to_s));
      utc_sigma_s = std::max(utc_sigma_s.value_or(0), sigma_m / nominal_speed_mps);
    } else if (std::ranges::count(keepers, keeper.receiver) == 0) {
      keepers.push_back(keeper.receiver);
    }
  }
  if (!keepers.empty()) fit.keeper = keepers.front();
  if (!coverage.groups().empty()) fit.sound_speeds_mps = describe_sound_speeds(survey, coverage.groups().front());
  sound_speed_sigma_mps = per_mille * unknown_sigma(survey, survey.slowness_unknown) * nominal_speed_mps;

  std::vector<Aligned> usable;
  for (std::size_t i = 0; i < arrivals.size(); ++i) {
    is_left_out_[i] = coverage.cause(i) != nullptr;
    if (is_left_out_[i] || !arrivals[i].is_placed()) continue;
    const Stretch* stretch = survey.timeline.holding(arrivals[i]);
    usable.push_back({&arrivals[i], stretch,
                      stretch != nullptr ? survey.track_time_s(*stretch, arrivals[i].time_s) : arrivals[i].time_s});
  }
  doubt_ = std::make_unique<Doubt>(survey, arrivals, std::move(usable), array.for_each);
  for (std::size_t i = 0; i < arrivals.size(); ++i) {
    Arrival& each = arrivals[i];
    if (coverage.cause(i) != nullptr) each.clock_error_s = HUGE_VAL;
    if (!fit.receivers[each.receiver].is_synchronised()) continue;
    each.time_s = survey.track_time_s(*survey.timeline.nearest(each.receiver, each.time_s), each.time_s);
    if (each.is_placed()) each.place_m = fit.receivers[each.receiver].place_m;
  }
  coverage.list_left_out(fit.receivers);
  doubt_->weigh(arrivals);
}

Synchronisation::~Synchronisation() = default;

bool Synchronisation::is_misplaced(ReceiverId mooring) const { return survey_->moorings[mooring].is_misplaced; }

void Synchronisation::widen(std::span<Fix> fixes) const {
  if (doubt_) doubt_->widen(fixes);
}

}  // namespace lutra::tracking::moorings
