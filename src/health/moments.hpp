#pragma once

#include <algorithm>
#include <cmath>

namespace lutra::health {

/// The mean, deviation and maximum of some values. All three are NaN while there is none.
class Moments {
public:
  void add(double value) {
    ++count_;
    sum_ += value;
    squares_ += value * value;
    maximum_ = std::max(maximum_, value);
  }

  void add(const Moments& others) {
    count_ += others.count_;
    sum_ += others.sum_;
    squares_ += others.squares_;
    maximum_ = std::max(maximum_, others.maximum_);
  }

  static Moments of(double value) {
    Moments one;
    one.add(value);
    return one;
  }

  bool is_empty() const { return count_ == 0; }
  double mean() const { return is_empty() ? NAN : sum_ / count_; }
  double deviation() const { return is_empty() ? NAN : std::sqrt(std::max(0.0, squares_ / count_ - mean() * mean())); }
  double maximum() const { return is_empty() ? NAN : maximum_; }

private:
  double count_ = 0;
  double sum_ = 0;
  double squares_ = 0;
  double maximum_ = -HUGE_VAL;
};

}  // namespace lutra::health
