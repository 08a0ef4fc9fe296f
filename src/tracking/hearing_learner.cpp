#include "tracking/hearing_learner.hpp"

#include <algorithm>

namespace lutra::tracking {
namespace {

// Spreading costs 20 dB for ten times the range, and absorption at 69 kHz about half as much at these ranges. The
// receiver's noise is taken to be in decibels, which its documents do not confirm, so half of a change is doubt.
constexpr double log_range_per_noise = -2.3026 / 30;
constexpr double doubt_of_change = 0.5;

// Wind, layers and weak tags shorten a range far more often than anything lengthens it.
RangeWeights prior_about(double range_m) {
  constexpr double doubt_below = 0.75;
  constexpr double doubt_above = 0.4;
  RangeWeights prior = RangeWeights::about(range_m, doubt_below);
  const RangeWeights above = RangeWeights::about(range_m, doubt_above);
  for (std::size_t i = 0; i < RangeWeights::size; ++i) {
    if (RangeWeights::range_m(i) > range_m) prior.values[i] = above.values[i];
  }
  return prior;
}

}  // namespace

void HearingLearner::listen(double time_s, Position boat, double rpm) {
  trials.listen(time_s, boat, rpm);
  noise_.listen(time_s, rpm);
}

void HearingLearner::hear_noise(double time_s, int level) {
  noise_.hear(time_s, level);
  if (const double change_db = noise_.change_db() - doubted_change_db_; std::abs(change_db) >= 2) {
    own_.age(0, doubt_of_change * log_range_per_noise * change_db);
    doubted_change_db_ = noise_.change_db();
  }
}

void HearingLearner::hear(const imc::HearingRange& report, imc::SystemId boat, double time_s) {
  constexpr std::size_t most_mates = 32;
  const auto evidence = RangeWeights::decode(report.evidence);
  if (!evidence) return;
  if (mates_.size() == most_mates && !mates_.contains(boat))
    mates_.erase(std::ranges::min_element(mates_, {}, [](const auto& each) { return each.second.heard_s; }));
  mates_[boat] = {*evidence, static_cast<double>(report.noise), time_s};
}

double HearingLearner::noise_shift() const { return log_range_per_noise * noise_.change_db(); }

// Another boat has another receiver, in other water, and may be wrong altogether.
RangeWeights HearingLearner::mates_evidence(double time_s) const {
  constexpr double between_boats = 0.12;
  constexpr double is_odd = 0.05;
  const auto noise_db = noise_.level_db();
  RangeWeights all;
  for (const auto& [id, mate] : mates_) {
    const double shift = noise_db && mate.noise > 0 ? log_range_per_noise * (*noise_db - mate.noise) : 0;
    const RangeWeights here = mate.evidence.moved(shift, std::hypot(between_boats, doubt_of_change * shift));
    all *= HearingEvidence::aged(here, std::abs(time_s - mate.heard_s)).doubted(is_odd);
  }
  return all;
}

imc::HearingRange HearingLearner::update(double time_s) {
  // The water is never quite as the model has it, however many pings are counted.
  constexpr double least_doubt = 0.15;
  constexpr double one_sigma_share = 0.1587;
  if (updated_s_) own_.age(std::abs(time_s - *updated_s_));
  updated_s_ = time_s;
  const double shift = noise_shift();
  trials.judge(time_s, own_, std::exp(shift));

  const double expected_m = std::clamp(initial_range_m * std::exp(shift), RangeWeights::least_m, RangeWeights::most_m);
  const RangeWeights prior = prior_about(expected_m);
  const RangeWeights own = own_.ranges().moved(shift, 0);
  RangeWeights others = mates_evidence(time_s);
  others *= prior;
  RangeWeights belief = others;
  belief *= own;
  const auto doubt_of = [](const RangeWeights& weights) {
    return std::log(weights.quantile_m(1 - one_sigma_share) / weights.quantile_m(one_sigma_share)) / 2;
  };
  // The grid and its ends bend the prior a little. That is taken out, so that with no evidence the key stands as given.
  const double unknown = std::min(doubt_of(belief) / doubt_of(prior), 1.0);
  const double range_m = belief.quantile_m(0.5) * std::pow(expected_m / prior.quantile_m(0.5), unknown * unknown);
  const double doubt = doubt_of(belief) * std::pow(HearingModel::initial_doubt / doubt_of(prior), unknown * unknown);
  return {.range = static_cast<float>(std::clamp(range_m, RangeWeights::least_m, RangeWeights::most_m)),
          .doubt = static_cast<float>(std::max(doubt, least_doubt)),
          .thrust_loss = static_cast<float>(own_.thrust_loss(others.moved(-shift, 0))),
          .initial_range = static_cast<float>(initial_range_m),
          .noise = static_cast<std::uint8_t>(std::lround(std::clamp(noise_.level_db().value_or(0), 0.0, 255.0))),
          .evidence = own.encode()};
}

}  // namespace lutra::tracking
