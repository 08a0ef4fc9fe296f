#pragma once

#include <string_view>
#include <vector>

#include "health/ratings.hpp"

namespace lutra::health {

/// Ratings combined with and, or and not, as in "hot is high and not (fan is normal or fan is unknown)".
class RuleCondition {
public:
  /// @throws InputError
  RuleCondition(std::string_view text, const std::vector<Specification>& specifications);

  bool holds(const Ratings& ratings) const { return holds(nodes_.size() - 1, ratings); }

  /// The indices of the specifications that it names.
  std::vector<std::size_t> specifications() const;

private:
  class Parser;

  struct Node {
    enum class Kind { test, not_, and_, or_ };
    Kind kind = Kind::test;
    std::vector<std::size_t> operands;  // Indices of earlier nodes or, for a test, of specifications.
    std::vector<Rating> ratings;
  };

  bool holds(std::size_t place, const Ratings& ratings) const;

  std::vector<Node> nodes_;
};

}  // namespace lutra::health
