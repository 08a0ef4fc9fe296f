#pragma once

#include <deque>
#include <vector>

#include "health/specification.hpp"
#include "health/statistics.hpp"
#include "imc/msg/health_rating.hpp"

namespace lutra::health {

using Rating = imc::HealthRating::Rating;

/// Rates every series that a specification's path matches.
class Ratings {
public:
  /// The rating of one series by one specification.
  struct Verdict {
    Rating rating = Rating::unknown;
    double value = NAN;
    const Series* series = nullptr;  ///< Null while the path matches none.
  };

  explicit Ratings(std::vector<Specification> specifications);

  /// Call it after each sample, always with the same series. Returns whether any rating has changed.
  bool update(const std::deque<Series>& series, Instant now);

  const std::vector<Specification>& specifications() const { return specifications_; }

  /// A specification's verdicts. There is always at least one.
  const std::vector<Verdict>& verdicts(std::size_t specification) const { return verdicts_.at(specification); }

  imc::HealthRating message(std::size_t specification, const Verdict& verdict) const;

  /// Up to `most` ratings as messages. Of the normal series that match one pattern, only the highest is included.
  std::vector<imc::Any> messages(bool with_normal, std::size_t most) const;
  std::size_t normal_count() const;

private:
  struct Recent {
    Instant since;
    std::vector<std::pair<Instant, Moments>> samples;
  };

  static double value_of(const Specification& specification, const Series& series, Recent& recent, Instant now);
  void bind(const Series& series, Instant now);

  std::vector<Specification> specifications_;
  std::vector<std::vector<Verdict>> verdicts_;
  std::vector<std::vector<Recent>> recent_;  // The samples to average, indexed like verdicts_.
  std::size_t series_seen_ = 0;
  std::size_t kept_samples_ = 0;
};

/// Such as "host/cpu/temperature_c is 91, above 80".
std::string describe(const imc::HealthRating& rating);

}  // namespace lutra::health
