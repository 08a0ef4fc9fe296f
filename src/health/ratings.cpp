#include "health/ratings.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "health/pattern.hpp"

namespace lutra::health {
namespace {

constexpr std::size_t max_kept_samples = 200'000;

double measure(const Specification& specification, const Moments& moments) {
  using Measure = Specification::Measure;
  if (specification.measure == Measure::mean) return moments.mean();
  return specification.measure == Measure::maximum ? moments.maximum() : moments.deviation();
}

Rating rate(const Specification& specification, double value) {
  if (std::isnan(value)) return Rating::unknown;
  return value < specification.least ? Rating::low : value > specification.most ? Rating::high : Rating::normal;
}

bool is_normal(const Ratings::Verdict& verdict) { return verdict.rating == Rating::normal; }

}  // namespace

Ratings::Ratings(std::vector<Specification> specifications)
    : specifications_{std::move(specifications)},
      verdicts_(specifications_.size(), std::vector<Verdict>(1)),
      recent_(specifications_.size()) {}

// The value to rate; NaN while the series is stale or has not been watched for long enough.
double Ratings::value_of(const Specification& specification, const Series& series, Recent& recent, Instant now) {
  Moments all;
  if (specification.over_s > 1) {
    const Duration span = std::chrono::seconds{specification.over_s} - 500ms;
    std::erase_if(recent.samples, [&](const auto& sample) { return now - sample.first > span; });
    if (series.sampled_at == now) recent.samples.emplace_back(now, series.latest);
    if (now - recent.since + 1s < span) return NAN;
    for (const auto& [time, sample] : recent.samples) all.add(sample);
  }
  if (to_seconds(now - series.sampled_at) > specification.stale_s) return NAN;
  return measure(specification, all.is_empty() ? series.latest : all);
}

void Ratings::bind(const Series& series, Instant now) {
  for (std::size_t place = 0; place < specifications_.size(); ++place) {
    const Specification& specification = specifications_[place];
    if (kept_samples_ > max_kept_samples || !matches(specification.path, series.path)) continue;
    kept_samples_ += specification.over_s;
    if (recent_[place].empty()) verdicts_[place].clear();
    verdicts_[place].push_back({.series = &series});
    recent_[place].push_back({now});
  }
}

bool Ratings::update(const std::deque<Series>& series, Instant now) {
  for (; series_seen_ < series.size(); ++series_seen_) bind(series[series_seen_], now);
  bool has_changed = false;
  for (std::size_t place = 0; place < specifications_.size(); ++place) {
    for (std::size_t each = 0; each < recent_[place].size(); ++each) {
      Verdict& verdict = verdicts_[place][each];
      verdict.value = value_of(specifications_[place], *verdict.series, recent_[place][each], now);
      const Rating rating = rate(specifications_[place], verdict.value);
      has_changed = std::exchange(verdict.rating, rating) != rating || has_changed;
    }
  }
  return has_changed;
}

imc::HealthRating Ratings::message(std::size_t specification, const Verdict& verdict) const {
  const Specification& rated = specifications_.at(specification);
  return {rated.name,
          verdict.series != nullptr ? verdict.series->path : rated.path,
          verdict.rating,
          static_cast<float>(verdict.value),
          static_cast<float>(rated.least),
          static_cast<float>(rated.most)};
}

std::vector<imc::Any> Ratings::messages(bool with_normal, std::size_t most) const {
  std::vector<imc::Any> all;
  // The worst first, so that a limit never hides them.
  for (const Rating rating : {Rating::high, Rating::low, Rating::unknown}) {
    for (std::size_t place = 0; place < verdicts_.size(); ++place) {
      for (const Verdict& verdict : verdicts_[place]) {
        if (verdict.rating == rating && all.size() < most) all.emplace_back(message(place, verdict));
      }
    }
  }
  for (std::size_t place = 0; with_normal && place < verdicts_.size() && all.size() < most; ++place) {
    const Verdict* highest = nullptr;
    for (const Verdict& verdict : verdicts_[place]) {
      if (is_normal(verdict) && (highest == nullptr || verdict.value > highest->value)) highest = &verdict;
    }
    if (highest != nullptr) all.emplace_back(message(place, *highest));
  }
  return all;
}

std::size_t Ratings::normal_count() const {
  return std::ranges::count_if(verdicts_,
                               [](const auto& verdicts) { return std::ranges::all_of(verdicts, is_normal); });
}

std::string describe(const imc::HealthRating& rating) {
  if (rating.rating == Rating::unknown) return rating.path + " is unknown";
  std::string value = fmt::format("{} is {:.4g}", rating.path, rating.value);
  if (rating.rating == Rating::normal) return value;
  return rating.rating == Rating::low ? fmt::format("{}, below {:g}", value, rating.least)
                                      : fmt::format("{}, above {:g}", value, rating.most);
}

}  // namespace lutra::health
