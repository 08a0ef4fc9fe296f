#include "tracking/moorings/curve.hpp"

#include <algorithm>
#include <cmath>

namespace lutra::tracking::moorings {

void Curve::cover(std::span<const double> times_s, double spacing_s, double margin_s, double longest_gap_s) {
  for (std::size_t first = 0, last = 0; first < times_s.size(); first = ++last) {
    while (last + 1 < times_s.size() && times_s[last + 1] - times_s[last] < longest_gap_s) ++last;
    const double length_s = times_s[last] - times_s[first] + 2 * margin_s;
    const int count = static_cast<int>(std::ceil(length_s / spacing_s));
    for (int i = 0; i <= count; ++i) knots.push_back({times_s[first] - margin_s + length_s * i / count});
  }
}

// The knot at which the interval begins, and how far through it the time is.
std::pair<std::size_t, double> Curve::interval_of(double time_s) const {
  const auto after = std::ranges::upper_bound(knots.begin() + 1, knots.end() - 1, time_s, {}, &Knot::time_s);
  const auto before = std::prev(after);
  const double share = (time_s - before->time_s) / (after->time_s - before->time_s);
  return {before - knots.begin(), walk_ == Walk::of_value ? std::clamp(share, 0.0, 1.0) : share};
}

double Curve::at(double time_s) const {
  if (knots.empty()) return 0;
  const auto [first, share] = interval_of(time_s);
  return knots[first].value + share * (knots[first + 1].value - knots[first].value);
}

void Curve::append_terms(double time_s, double factor, Terms& terms) const {
  if (knots.empty()) return;
  const auto [first, share] = interval_of(time_s);
  terms.push_back({knots[first].unknown, factor * (1 - share)});
  terms.push_back({knots[first + 1].unknown, factor * share});
}

std::size_t Curve::bend_count() const { return knots.empty() ? 0 : knots.size() - (walk_ == Walk::of_value ? 1 : 2); }

Curve::Bend Curve::bend(std::size_t first) const {
  const Knot& a = knots[first];
  const Knot& b = knots[first + 1];
  const double before_s = b.time_s - a.time_s;
  if (walk_ == Walk::of_value) return {{{a.unknown, -1}, {b.unknown, 1}}, b.value - a.value, before_s};
  const Knot& c = knots[first + 2];
  const double after_s = c.time_s - b.time_s;
  return {{{a.unknown, 1 / before_s}, {b.unknown, -1 / before_s - 1 / after_s}, {c.unknown, 1 / after_s}},
          (c.value - b.value) / after_s - (b.value - a.value) / before_s,
          (before_s + after_s) / 2};
}

void Curve::add_smoothness(double vigour, NormalEquations& equations) const {
  for (std::size_t i = 0; i < bend_count(); ++i) {
    const Bend step = bend(i);
    equations.add(step.terms, -step.value, 1 / (vigour * step.span_s));
  }
  if (walk_ == Walk::of_value || knots.empty()) return;
  const double sigma_m = usual_drift * nominal_speed_mps * (knots[1].time_s - knots[0].time_s);
  equations.add({{knots[0].unknown, -1}, {knots[1].unknown, 1}}, knots[0].value - knots[1].value,
                1 / (sigma_m * sigma_m));
}

void Curve::learn_smoothness(double vigour, const NormalEquations& equations, VarianceEstimate& estimate) const {
  for (std::size_t i = 0; i < bend_count(); ++i) {
    const Bend step = bend(i);
    estimate.add(step.value * step.value / step.span_s, equations.variance(step.terms) / (vigour * step.span_s));
  }
}

void Curve::move(const std::vector<double>& changes) {
  for (Knot& knot : knots) knot.value += changes[knot.unknown];
}

std::size_t number_knots(const std::vector<std::pair<Curve*, double>>& curves) {
  std::vector<std::pair<double, Curve::Knot*>> all;
  for (const auto& [curve, ahead_s] : curves) {
    for (Curve::Knot& knot : curve->knots) all.emplace_back(knot.time_s - ahead_s, &knot);
  }
  std::ranges::stable_sort(all, {}, &std::pair<double, Curve::Knot*>::first);
  for (std::size_t i = 0; i < all.size(); ++i) all[i].second->unknown = i;
  return all.size();
}

}  // namespace lutra::tracking::moorings
