#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace lutra::scenario {

/// What a boat promises, whatever goes wrong. docs/developer/simulation.md says how each is judged.
enum class Promise { disarmed, no_ghosts, no_guessing, afloat, recovery, home, apart, truth, kept };

/// In the order of Promise.
inline constexpr std::array<std::string_view, 9> promise_names{
    "disarmed", "no_ghosts", "no_guessing", "afloat", "recovery", "home", "apart", "truth", "kept"};

inline std::string_view name_of(Promise promise) { return promise_names.at(static_cast<std::size_t>(promise)); }

/// That a vessel broke a promise, or that no vessel in its place could have kept it.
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

/// Times how long something has been so without a break.
class Spell {
public:
  /// Call it at each sample. Returns the seconds so far, and 0 if it is not so.
  double length_s(bool is_so, double time_s) {
    if (!is_so || !was_so_) began_s_ = time_s;
    was_so_ = is_so;
    return time_s - began_s_;
  }

private:
  bool was_so_ = false;
  double began_s_ = 0;
};

}  // namespace lutra::scenario
