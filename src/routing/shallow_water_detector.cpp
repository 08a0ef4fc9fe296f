#include "routing/shallow_water_detector.hpp"

#include <utility>

namespace lutra::routing {
namespace {

constexpr std::size_t shelving_readings = 4;
constexpr double berth_radius_m = 30;
constexpr double home_radius_m = 150;

// A harbour ends only in clearly deep water, since water that is only just deep enough may soon read too shallow.
constexpr double clearly_deep_share = 1.3;

// 1 or -1 where the depth leaps up or down, and else 0.
int leap_between(double before_m, double after_m) {
  if (std::abs(after_m - before_m) < 0.5 + 0.25 * std::min(before_m, after_m)) return 0;
  return after_m > before_m ? 1 : -1;
}

}  // namespace

void ShallowWaterDetector::set_home(chart::Point home) {
  if (!home_ || (home - *home_).length() > berth_radius_m) home_is_deep_ = false;
  home_ = home;
}

void ShallowWaterDetector::forget_harbours() {
  harbours_.clear();
  is_unsounded_ = false;
  deep_readings_to_leave_ = 0;
}

std::optional<ShallowWaterDetector::Sounding> ShallowWaterDetector::hear(const Sounding& sounding,
                                                                         const Situation& situation) {
  // Only about one reading a second is used, so that the counts below mean the same for any sounder.
  if (!recent_.empty() && sounding.time - recent_.front().time < 800ms) return std::nullopt;
  if (!recent_.empty() && sounding.time - recent_.front().time > 5s) {
    recent_.clear();
    shallow_count_ = 0;
  }
  const int leap = recent_.empty() ? -1 : leap_between(recent_.front().depth_m, sounding.depth_m);
  const bool is_sound = !is_erratic(sounding);
  recent_.push_front(sounding);
  if (recent_.size() > shelving_readings) recent_.pop_back();
  if (!is_sound) {
    shallow_count_ = 0;
    return std::nullopt;
  }
  keep_harbours(sounding, situation);
  const double from_home_m = home_ ? (sounding.place - *home_).length() : HUGE_VAL;
  nearest_home_m_ = from_home_m < home_radius_m ? std::min(nearest_home_m_, from_home_m) : HUGE_VAL;

  const double limit_m = this->limit_m(sounding.place, situation);
  if (sounding.depth_m >= limit_m || leap > 0) shallow_count_ = 0;
  if (sounding.depth_m < limit_m && ++shallow_count_ == 1) {
    first_shallow_ = sounding;
    began_with_leap_ = leap != 0;
  }
  if (situation.handling == Handling::put) return std::nullopt;
  // A fish or a cloud of bubbles begins with a leap, and a sea bed seldom does.
  if (shallow_count_ >= (began_with_leap_ ? 3 : 2))
    return Sounding{sounding.depth_m, first_shallow_.place, sounding.time};
  // Erratic readings may look like a steady slope by chance.
  return erratic_score_ < 0.6 ? find_shelving(limit_m, situation) : std::nullopt;
}

// Readings that leap up and down repeatedly are not from the sea bed.
bool ShallowWaterDetector::is_erratic(const Sounding& sounding) {
  constexpr int remembered_readings = 3;
  const int leap = recent_.empty() ? 0 : leap_between(recent_.front().depth_m, sounding.depth_m);
  erratic_score_ = 0.93 * erratic_score_ + (leap * last_leap_ < 0 ? 1 : 0);
  last_leap_ = leap != 0 ? leap * remembered_readings : last_leap_ - std::clamp(last_leap_, -1, 1);
  return erratic_score_ > 2;
}

void ShallowWaterDetector::keep_harbours(const Sounding& sounding, const Situation& situation) {
  const bool is_put = std::exchange(is_unsounded_, false) || situation.handling == Handling::put;
  if (sounding.depth_m >= clearly_deep_share * situation.least_depth_m) {
    deep_readings_to_leave_ = std::max(0, deep_readings_to_leave_ - 1);
    if (home_ && (sounding.place - *home_).length() < berth_radius_m && deep_readings_to_leave_ == 0)
      home_is_deep_ = true;
    return;
  }
  const auto is_in_newest = [&] {
    return !harbours_.empty() && (sounding.place - harbours_.front().centre).length() < harbours_.front().radius_m;
  };
  if (is_put || situation.handling == Handling::by_hand) {
    constexpr std::size_t most_harbours = 32;
    if (!is_in_newest()) harbours_.push_front({sounding.place, berth_radius_m, HUGE_VAL});
    if (harbours_.size() > most_harbours) harbours_.pop_back();
    const double share_m = 0.7 * sounding.depth_m;
    const double shallow_m = is_put ? std::min(share_m, situation.afloat_depth_m) : situation.afloat_depth_m;
    double& least_m = harbours_.front().least_depth_m;
    least_m = std::min(least_m, sounding.depth_m < situation.least_depth_m ? shallow_m : share_m);
    deep_readings_to_leave_ = 3;
  }
  if (deep_readings_to_leave_ == 0) return;
  // The way back may meet the shallows farther out than the way out left them.
  deep_readings_to_leave_ = 3;
  Harbour& harbour = harbours_.front();
  harbour.radius_m = std::max(harbour.radius_m, berth_radius_m + 2 * (sounding.place - harbour.centre).length());
}

double ShallowWaterDetector::limit_m(chart::Point place, const Situation& situation) const {
  const bool is_near_home =
      home_ && !home_is_deep_ && (place - *home_).length() < std::min(home_radius_m, nearest_home_m_ + berth_radius_m);
  double limit_m =
      situation.handling == Handling::by_hand || is_near_home ? situation.afloat_depth_m : situation.least_depth_m;
  for (const Harbour& harbour : harbours_) {
    if ((place - harbour.centre).length() < harbour.radius_m) limit_m = std::min(limit_m, harbour.least_depth_m);
  }
  return std::min(limit_m, situation.charted_depth_m);
}

// Finds a sea bed that rises so steadily and fast that waiting for the limit would leave no room to stop.
std::optional<ShallowWaterDetector::Sounding> ShallowWaterDetector::find_shelving(double limit_m,
                                                                                  const Situation& situation) const {
  const Sounding& newest = recent_.front();
  if (recent_.size() < shelving_readings || situation.look_ahead_s == 0 || newest.depth_m > 3 * limit_m)
    return std::nullopt;
  const auto is_at_berth = [&](chart::Point berth) { return (newest.place - berth).length() < berth_radius_m; };
  if (std::ranges::any_of(harbours_, is_at_berth, &Harbour::centre) || (home_ && !home_is_deep_ && is_at_berth(*home_)))
    return std::nullopt;
  double slowest_mps = HUGE_VAL;
  double fastest_mps = 0;
  for (std::size_t i = 1; i < recent_.size(); ++i) {
    const double rise_mps =
        (recent_[i].depth_m - recent_[i - 1].depth_m) / to_seconds(recent_[i - 1].time - recent_[i].time);
    slowest_mps = std::min(slowest_mps, rise_mps);
    fastest_mps = std::max(fastest_mps, rise_mps);
  }
  constexpr double until_sure_s = 2;
  const double foreseen_m = newest.depth_m - slowest_mps * (situation.look_ahead_s + until_sure_s);
  const double ground_m = std::min(limit_m, situation.afloat_depth_m);
  if (slowest_mps <= 0 || fastest_mps > 3 * slowest_mps || foreseen_m >= ground_m) return std::nullopt;
  return Sounding{std::max(foreseen_m, ground_m / 2), newest.place, newest.time};
}

}  // namespace lutra::routing
