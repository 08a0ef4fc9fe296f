#pragma once

#include "scenario/promises/moment.hpp"
#include "scenario/promises/rulings.hpp"

namespace lutra::scenario {

/// Checks the promise `apart` for two boats.
class PairJudge {
public:
  PairJudge(std::string one, std::string other, Rulings& rulings)
      : one_{std::move(one)}, other_{std::move(other)}, rulings_{rulings} {}

  /// Call it several times a second.
  void judge(const Moment& one, const Moment& other);

private:
  std::string one_;
  std::string other_;
  Rulings& rulings_;
  bool have_been_apart_ = false;
  double excused_until_s_ = -1;
};

}  // namespace lutra::scenario
