#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace lutra::scenario {

/// What a boat promises, whatever goes wrong. docs/developer/simulation.md says how each is judged.
enum class Promise { disarmed, no_ghosts, no_guessing, afloat, recovery, home, apart, truth, kept, zones };

/// In the order of Promise.
inline constexpr std::array<std::string_view, 10> promise_names{
    "disarmed", "no_ghosts", "no_guessing", "afloat", "recovery", "home", "apart", "truth", "kept", "zones"};

inline std::string_view name_of(Promise promise) { return promise_names.at(static_cast<std::size_t>(promise)); }

/// A finding that a vessel broke a promise, or that the promise is waived because no vessel could have kept it.
struct Ruling {
  Promise promise{};
  bool is_broken = false;  ///< Else it is waived.
  double time_s = 0;
  std::string vessel;
  std::string why;

  /// One line, with the time.
  std::string describe() const;
};

/// The rulings of one run. Only the first of each kind counts for each vessel and promise.
class Rulings {
public:
  void add(Ruling ruling);
  const std::vector<Ruling>& all() const { return all_; }

private:
  std::vector<Ruling> all_;
};

/// Measures how long a condition has been true without a break.
class ConditionTimer {
public:
  /// Call it at each sample. Returns the seconds so far, or 0 if the condition is false.
  double length_s(bool is_true, double time_s) {
    if (!is_true || !was_true_) began_s_ = time_s;
    was_true_ = is_true;
    return time_s - began_s_;
  }

private:
  bool was_true_ = false;
  double began_s_ = 0;
};

}  // namespace lutra::scenario
