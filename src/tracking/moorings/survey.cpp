#include "tracking/moorings/survey.hpp"

#include <set>
#include <utility>

#include "tracking/moorings/locate.hpp"
#include "tracking/moorings/survey_pings.hpp"

namespace lutra::tracking::moorings {
namespace {

constexpr double square_of(double value) { return value * value; }

// The share of its weight that a residual keeps: all of it up to about two and a half sigmas, and beyond that so little
// that it pulls the less the further off it is.
double kept_share(double squared_sigmas) { return std::min(1.0, 6 / squared_sigmas); }

class Surveyor {
public:
  Surveyor(std::span<const Arrival> arrivals, const Array& array, Survey& survey)
      : arrivals_{arrivals}, array_{array}, survey_{survey}, rough_ties_{survey.ties} {
    std::vector<std::pair<Curve*, double>> curves;
    for (Curve& tie : survey.ties)
      curves.emplace_back(&tie, tie.knots.empty() ? 0 : tie.knots[0].value / nominal_speed_mps);
    unknowns_ = number_knots(curves);
    tie_vigours_.assign(survey.ties.size(), usual_clock_vigour);
    survey.moorings.resize(array.sites.size());
    for (const Stretch& stretch : survey.timeline.stretches) fitted_.insert(stretch.receiver);
    for (const Beacon& beacon : array.beacons) fitted_.insert(beacon.host);
    for (const ReceiverId receiver : fitted_) {
      survey.moorings[receiver] = {array.sites[receiver].place_m, 0, unknowns_};
      unknowns_ += 3;
    }
    place_shares_.assign(array.sites.size(), 1);
    beacon_lags_m_.resize(array.beacons.size());
    first_beacon_unknown_ = std::exchange(unknowns_, unknowns_ + array.beacons.size());
    survey.slowness_unknown = unknowns_++;
    survey.mean_slowness = nominal_speed_mps / array.sound_speed_mps;
  }

  void fit() {
    for (std::vector<Aligned>& ping : pick_survey_pings(arrivals_, array_, survey_))
      pings_.push_back({std::move(ping)});
    for (const double least_m : {100.0, 30.0, 10.0, 3.0, 1.0}) take_step(least_m, {});
    sample_ties();
    for (const double least_m : {300.0, 100.0, 30.0, 10.0, 5.0})
      take_step(1, [&](NormalEquations& equations) { add_tie_samples(least_m, equations); });
    // The places may have been far off, so the pings are searched for afresh once those are better.
    constexpr std::array least_sigmas_m{10.0, 6.0, 4.0, 2.5, 1.5, 1.0, 0.7, 0.5,
                                        0.3,  0.2, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1};
    for (std::size_t round = 0; round < least_sigmas_m.size(); ++round) {
      array_.report("refining places", static_cast<double>(round) / least_sigmas_m.size());
      const double least_m = least_sigmas_m[round];
      place_pings(least_m, round == 0 || round == 4);
      if (round == 0) thin_out();
      take_step(least_m, [&](NormalEquations& equations) { add_pings(least_m, equations); });
    }
    draw_errors(least_sigmas_m.back());
    find_misplaced();
  }

private:
  static constexpr double usual_survey_m = 2.5;
  static constexpr double usual_bend_m = 0.3;

  struct SurveyPing {
    std::vector<Aligned> arrivals;
    Located located;
  };

  // One ping's word on a tie.
  struct TieSample {
    std::size_t group = 0;
    double time_s = 0;
    double ahead_m = 0;
  };

  // One path's equation.
  struct PathRow {
    Terms terms;
    double residual_m = 0;
    double variance_m2 = 0;
    double share = 1;
  };

  NormalEquations without_pings(double survey_m2, double bend_m2, double shared_m2 = 0) const {
    NormalEquations equations{unknowns_ + (shared_m2 > 0 ? 2 : 0)};
    add_priors(survey_m2, shared_m2, equations);
    for (const Path& path : survey_.clocks.paths) {
      const PathRow row = row_of(path, bend_m2);
      equations.add(row.terms, row.residual_m, row.share / row.variance_m2);
    }
    return equations;
  }

  // A survey is made with one GNSS receiver, whose error changes over hours. So its places share an error, which
  // shifts the whole array and shows in no residual. Only boats can find it.
  void draw_errors(double least_m) {
    constexpr double shared_share = 0.1;  // Of the variance of each place's own error.
    place_pings(least_m, false);
    NormalEquations equations = without_pings(survey_m2_, bend_m2_, shared_share * survey_m2_);
    add_pings(least_m, equations);
    equations.solve();
    survey_.draws = equations.draw(Random{2});
  }

  void take_step(double least_m, const std::function<void(NormalEquations&)>& add_more) {
    const double survey_m2 = std::max(survey_m2_, square_of(least_m));
    const double bend_m2 = std::max(bend_m2_, square_of(least_m / 3));
    NormalEquations equations = without_pings(survey_m2, bend_m2);
    if (add_more) add_more(equations);
    move(equations.solve());
    equations.invert();
    learn(survey_m2, bend_m2, least_m < 1, equations);
  }

  // An error that the surveyed places share is two more unknowns, after all others.
  void add_priors(double survey_m2, double shared_m2, NormalEquations& equations) const {
    constexpr double lag_m = 1000;
    constexpr double rough_tie_m = 500;
    for (const ReceiverId receiver : fitted_) {
      const Survey::Mooring& mooring = survey_.moorings[receiver];
      const NorthEast back_m = array_.sites[receiver].place_m - mooring.place_m;
      for (std::size_t axis = 0; axis < 2; ++axis) {
        Terms terms{{mooring.unknown + axis, 1}};
        if (shared_m2 > 0) terms.push_back({unknowns_ + axis, 1});
        equations.add(terms, axis == 0 ? back_m.north : back_m.east, place_shares_[receiver] / survey_m2);
      }
      equations.add({{mooring.unknown + 2, 1}}, -mooring.lag_m, 1 / square_of(lag_m));
    }
    for (std::size_t axis = 0; axis < 2 && shared_m2 > 0; ++axis)
      equations.add({{unknowns_ + axis, 1}}, 0, 1 / shared_m2);
    for (std::size_t i = 0; i < beacon_lags_m_.size(); ++i)
      equations.add({{first_beacon_unknown_ + i, 1}}, -beacon_lags_m_[i], 1 / square_of(lag_m));
    equations.add({{survey_.slowness_unknown, per_mille}},
                  nominal_speed_mps / array_.sound_speed_mps - survey_.mean_slowness,
                  square_of(array_.sound_speed_mps / array_.sound_speed_sigma_mps));
    for (std::size_t group = 0; group < survey_.ties.size(); ++group) {
      const std::vector<Curve::Knot>& knots = survey_.ties[group].knots;
      survey_.ties[group].add_smoothness(tie_vigours_[group], equations);
      // The rough values' errors are alike, so together they count as one.
      for (std::size_t i = 0; i < knots.size(); ++i) {
        equations.add({{knots[i].unknown, 1}}, rough_ties_[group].knots[i].value - knots[i].value,
                      1 / (square_of(rough_tie_m) * static_cast<double>(knots.size())));
      }
    }
  }

  PathRow row_of(const Path& path, double bend_m2) const {
    constexpr double hanging_m = 1;  // How far a sync tag may be from its own mooring's hydrophone.
    const ReceiverId host = array_.beacons[path.beacon].host;
    const Survey::Mooring& from = survey_.moorings[host];
    const Survey::Mooring& to = survey_.moorings[path.receiver];
    const double range_m =
        Ranging{to.place_m, array_.sites[host].depth_m - array_.sites[path.receiver].depth_m}.range_m(from.place_m);
    const NorthEast slope = (to.place_m - from.place_m) * (survey_.mean_slowness / range_m);
    PathRow row{{{from.unknown, -slope.north},
                 {from.unknown + 1, -slope.east},
                 {to.unknown, slope.north},
                 {to.unknown + 1, slope.east},
                 {to.unknown + 2, 1},
                 {first_beacon_unknown_ + path.beacon, 1},
                 {survey_.slowness_unknown, per_mille * range_m}},
                path.delay_m - to.lag_m - beacon_lags_m_[path.beacon] - survey_.mean_slowness * range_m,
                bend_m2 + 1 / path.weight + (host == path.receiver ? square_of(hanging_m) : 0)};
    row.share = kept_share(square_of(row.residual_m) / row.variance_m2);
    return row;
  }

  // From some hundreds of metres off, a mooring's paths all pass for outliers, and it stays where it was listed. The
  // worst goes first, since a host that is wrong spoils a path of every other mooring.
  void find_misplaced() {
    while (const auto worst = most_misplaced()) survey_.moorings[*worst].is_misplaced = true;
  }

  std::optional<ReceiverId> most_misplaced() const {
    constexpr double misfit_m = 15;
    struct Tally {
      int paths = 0;
      int misfits = 0;
      int too_long = 0;  // A single path always fits, so then only its length tells.

      int blame() const { return too_long == paths ? paths : misfits >= 2 && 2 * misfits > paths ? misfits : 0; }
    };
    std::vector<Tally> tallies(array_.sites.size());
    for (const Path& path : survey_.clocks.paths) {
      const ReceiverId host = array_.beacons[path.beacon].host;
      if (host == path.receiver || survey_.moorings[host].is_misplaced || survey_.moorings[path.receiver].is_misplaced)
        continue;
      const bool is_off = std::abs(row_of(path, bend_m2_).residual_m) > misfit_m;
      for (const ReceiverId end : {host, path.receiver}) {
        ++tallies[end].paths;
        tallies[end].misfits += is_off ? 1 : 0;
        tallies[end].too_long += path.surveyed_m > earshot_m ? 1 : 0;
      }
    }
    const auto worst = std::ranges::max_element(tallies, {}, &Tally::blame);
    if (worst->blame() == 0) return std::nullopt;
    return static_cast<ReceiverId>(worst - tallies.begin());
  }

  void move(const std::vector<double>& changes) {
    for (Curve& tie : survey_.ties) tie.move(changes);
    for (const ReceiverId receiver : fitted_) {
      Survey::Mooring& mooring = survey_.moorings[receiver];
      mooring.place_m = mooring.place_m + NorthEast{changes[mooring.unknown], changes[mooring.unknown + 1]};
      mooring.lag_m += changes[mooring.unknown + 2];
    }
    for (std::size_t i = 0; i < beacon_lags_m_.size(); ++i) beacon_lags_m_[i] += changes[first_beacon_unknown_ + i];
    survey_.mean_slowness += per_mille * changes[survey_.slowness_unknown];
  }

  void learn(double survey_m2, double bend_m2, bool is_settled, const NormalEquations& equations) {
    VarianceEstimate of_survey{square_of(usual_survey_m)};
    for (const ReceiverId receiver : fitted_) {
      const Survey::Mooring& mooring = survey_.moorings[receiver];
      const double moved_m2 = square_of((mooring.place_m - array_.sites[receiver].place_m).length());
      const double doubt_m2 =
          equations.variance({{mooring.unknown, 1}}) + equations.variance({{mooring.unknown + 1, 1}});
      double& share = place_shares_[receiver];
      of_survey.add(share * moved_m2, share * doubt_m2 / (2 * survey_m2), 2);
      share = kept_share((moved_m2 + doubt_m2) / survey_m2);
    }
    survey_m2_ = of_survey.value();
    VarianceEstimate of_bends{square_of(usual_bend_m)};
    for (const Path& path : survey_.clocks.paths) {
      const PathRow row = row_of(path, bend_m2);
      const double part = bend_m2 / row.variance_m2;
      of_bends.add(row.share * square_of(part * row.residual_m),
                   row.share * equations.variance(row.terms) / row.variance_m2, part);
    }
    bend_m2_ = of_bends.value();
    for (std::size_t group = 0; group < survey_.ties.size() && is_settled; ++group) {
      VarianceEstimate of_tie{usual_clock_vigour};
      survey_.ties[group].learn_smoothness(tie_vigours_[group], equations, of_tie);
      tie_vigours_[group] = of_tie.value();
    }
  }

  const Survey::Mooring* host_of(const SurveyPing& ping) const {
    const auto beacon = array_.beacon_of(*ping.arrivals.front().arrival);
    return beacon ? &survey_.moorings[array_.beacons[*beacon].host] : nullptr;
  }

  std::optional<NorthEast> known_place_m(const SurveyPing& ping) const {
    const Survey::Mooring* host = host_of(ping);
    return host != nullptr ? std::optional{host->place_m} : std::nullopt;
  }

  double slowness_of(const SurveyPing& ping) const {
    const Aligned& moored = *std::ranges::find_if(ping.arrivals, &Aligned::stretch);
    return survey_.slowness_at(moored.stretch->group_time_s(moored.arrival->time_s));
  }

  // Before the learnt factor. A depth that is only assumed matters near the receiver.
  double noise_m(const SurveyPing& ping, const Aligned& each, const Ranging& ranging) const {
    constexpr double boat_m = 0.55;
    constexpr double least_m = 0.15;
    constexpr double unknown_depth_m = 3;
    const double own_m = each.stretch != nullptr ? survey_.clocks.noises_m[each.arrival->receiver] : 0;
    const double depth_m = each.arrival->tag_depth_m || host_of(ping) != nullptr ? 0 : unknown_depth_m;
    const double range_m = ranging.range_m(ping.located.place_m) + unknown_depth_m;
    return std::sqrt(square_of(own_m > 0 ? std::max(own_m, least_m) : boat_m) +
                     square_of(each.arrival->clock_error_s * nominal_speed_mps) / 3 +
                     square_of(depth_m * (std::abs(ranging.below_m) + depth_m) / range_m));
  }

  std::vector<Ranging> rangings_of(const SurveyPing& ping, double least_m) const {
    const Arrival& first = *ping.arrivals.front().arrival;
    const auto beacon = array_.beacon_of(first);
    const double depth_m =
        beacon ? array_.sites[array_.beacons[*beacon].host].depth_m : first.tag_depth_m.value_or(array_.depth_m);
    std::vector<Ranging> rangings;
    for (const Aligned& each : ping.arrivals) {
      const Arrival& arrival = *each.arrival;
      Ranging& ranging = rangings.emplace_back(arrival.place_m, depth_m - arrival.receiver_depth_m,
                                               (arrival.time_s - ping.arrivals.front().time_s) * nominal_speed_mps);
      if (each.stretch != nullptr) {
        ranging.place_m = survey_.moorings[arrival.receiver].place_m;
        ranging.time_m -= survey_.ahead_m(*each.stretch, arrival.time_s);
      }
      ranging.sigma_m = std::max(least_m, noise_factor_ * noise_m(ping, each, ranging));
    }
    return rangings;
  }

  // A rough tie is off by more than a ping could be placed with. So each ping that has arrivals to spare is placed with
  // a time of sending for each clock, and their differences bring the ties near.
  void sample_ties() {
    constexpr double sigma_m = 3;
    std::vector<int> counts(survey_.ties.size());
    for (const SurveyPing& ping : pings_) {
      if (std::ranges::all_of(ping.arrivals, &Aligned::stretch)) continue;
      std::vector<Ranging> rangings = rangings_of(ping, sigma_m);
      std::map<std::size_t, std::size_t> firsts;  // Each group's first arrival.
      for (std::size_t i = 0; i < rangings.size(); ++i) {
        const Stretch* stretch = ping.arrivals[i].stretch;
        if (stretch == nullptr) continue;
        const auto [first, is_new] = firsts.try_emplace(stretch->group, i);
        rangings[i].clock = is_new ? firsts.size() : rangings[first->second].clock;
      }
      if (host_of(ping) == nullptr && rangings.size() < firsts.size() + 3) continue;
      const Located located = locate(rangings, slowness_of(ping), known_place_m(ping));
      for (const auto& [group, i] : firsts) {
        const double time_s = ping.arrivals[i].stretch->group_time_s(ping.arrivals[i].arrival->time_s);
        const double late_m = located.sent_m[rangings[i].clock] - located.sent_m[0];
        tie_samples_.push_back({group, time_s, survey_.ties[group].at(time_s) + late_m});
        ++counts[group];
      }
    }
    // The others keep their rough ties, and the doubt of those.
    constexpr int least_samples = 3;
    std::erase_if(tie_samples_, [&](const TieSample& sample) { return counts[sample.group] < least_samples; });
    std::erase_if(pings_, [&](const SurveyPing& ping) {
      return !std::ranges::all_of(ping.arrivals, &Aligned::stretch) &&
             std::ranges::any_of(ping.arrivals, [&](const Aligned& each) {
               return each.stretch != nullptr && counts[each.stretch->group] < least_samples;
             });
    });
  }

  void add_tie_samples(double sigma_m, NormalEquations& equations) const {
    Terms terms;
    for (const TieSample& sample : tie_samples_) {
      const Curve& tie = survey_.ties[sample.group];
      const double residual_m = sample.ahead_m - tie.at(sample.time_s);
      terms.clear();
      tie.append_terms(sample.time_s, 1, terms);
      equations.add(terms, residual_m, 1 / (square_of(sigma_m) + square_of(residual_m)));
    }
  }

  void place_pings(double least_m, bool searches) {
    array_.for_each(pings_.size(), [&](std::size_t index) {
      SurveyPing& ping = pings_[index];
      const auto known_m = known_place_m(ping);
      ping.located.place_m = known_m.value_or(ping.located.place_m);
      const std::vector<Ranging> rangings = rangings_of(ping, least_m);
      ping.located = searches ? locate(rangings, slowness_of(ping), known_m)
                              : relocate(rangings, slowness_of(ping), known_m.has_value(), ping.located);
    });
  }

  // A resting fish repeats the same bends of the sound, and would pull the places to suit them.
  void thin_out() {
    constexpr double cell_m = 10;
    std::set<std::pair<double, double>> cells;
    std::vector<SurveyPing> kept;
    for (SurveyPing& ping : pings_) {
      const NorthEast cell = ping.located.place_m * (1 / cell_m);
      if (!std::ranges::all_of(ping.arrivals, &Aligned::stretch) ||
          cells.emplace(std::floor(cell.north), std::floor(cell.east)).second)
        kept.push_back(std::move(ping));
    }
    pings_ = std::move(kept);
  }

  void add_pings(double least_m, NormalEquations& equations) {
    VarianceEstimate of_factor{1};
    for (const SurveyPing& ping : pings_) {
      const Survey::Mooring* host = host_of(ping);
      const std::vector<Ranging> rangings = rangings_of(ping, least_m);
      const std::size_t own_count = host != nullptr ? 1 : 3;
      const double spent = static_cast<double>(own_count) / static_cast<double>(rangings.size());
      const double slowness = slowness_of(ping);
      std::vector<PingRow> rows(rangings.size());
      double direct = 0;
      double squares = 0;
      for (std::size_t i = 0; i < rangings.size(); ++i) {
        const Ranging& ranging = rangings[i];
        const double range_m = ranging.range_m(ping.located.place_m);
        const NorthEast outwards = (ranging.place_m - ping.located.place_m) * (1 / range_m);
        PingRow& row = rows[i];
        survey_.append_terms(ping.arrivals[i].stretch, ping.arrivals[i].arrival->time_s, outwards, range_m, row.terms);
        if (host != nullptr)
          row.terms.insert(row.terms.end(), {{host->unknown, -outwards.north}, {host->unknown + 1, -outwards.east}});
        row.own_slopes = {1, -outwards.north, -outwards.east};
        row.residual = ranging.time_m - ping.located.sent_m[0] - slowness * range_m;
        const Directness directness{row.residual, ranging.sigma_m * std::sqrt(1 - spent)};
        row.weight = directness.share / square_of(ranging.sigma_m);
        direct += directness.chance;
        squares += directness.square / square_of(noise_m(ping, ping.arrivals[i], ranging));
      }
      if (direct > static_cast<double>(own_count))
        of_factor.add(squares, static_cast<double>(own_count) / direct, direct);
      rows.push_back({.own_slopes = {0, 1, 0}, .weight = 1 / square_of(fish_spread_m)});
      rows.push_back({.own_slopes = {0, 0, 1}, .weight = 1 / square_of(fish_spread_m)});
      equations.add_ping(rows, own_count);
    }
    // A fish is never heard better than a sync tag.
    noise_factor_ = std::max(1.0, std::sqrt(of_factor.value()));
  }

  std::span<const Arrival> arrivals_;
  const Array& array_;
  Survey& survey_;
  Ties rough_ties_;
  std::set<ReceiverId> fitted_;
  std::vector<SurveyPing> pings_;
  std::vector<TieSample> tie_samples_;
  std::vector<double> beacon_lags_m_;
  std::size_t first_beacon_unknown_ = 0;
  std::size_t unknowns_ = 0;

  // What is learnt.
  double survey_m2_ = square_of(usual_survey_m);
  double bend_m2_ = square_of(usual_bend_m);
  double noise_factor_ = 1;
  std::vector<double> place_shares_;  // Of the survey's weight, by receiver.
  std::vector<double> tie_vigours_;
};

}  // namespace

void Survey::append_terms(const Stretch* stretch, double time_s, NorthEast outwards, double range_m,
                          Terms& terms) const {
  terms.push_back({slowness_unknown, per_mille * range_m});
  if (stretch == nullptr) return;
  const std::size_t first = moorings[stretch->receiver].unknown;
  terms.insert(terms.end(), {{first, outwards.north}, {first + 1, outwards.east}, {first + 2, 1}});
  ties[stretch->group].append_terms(stretch->group_time_s(time_s), 1, terms);
}

Draws Survey::errors_m(const Stretch* stretch, double time_s, double group_time_s, NorthEast outwards,
                       double range_m) const {
  Draws errors{};
  Terms terms;
  terms.reserve(8);
  append_terms(stretch, time_s, outwards, range_m, terms);
  draws.add_to(errors, terms);
  terms.clear();
  if (stretch != nullptr) stretch->clock.append_terms(time_s, 1, terms);
  clocks.slowness.append_terms(group_time_s, per_mille * range_m, terms);
  clocks.draws.add_to(errors, terms);
  return errors;
}

void fit_survey(std::span<const Arrival> arrivals, const Array& array, Survey& survey) {
  Surveyor{arrivals, array, survey}.fit();
}

}  // namespace lutra::tracking::moorings
