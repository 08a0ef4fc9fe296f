#pragma once

#include <optional>
#include <string>

namespace lutra::safety {

/// What a detector says is wrong.
struct Trouble {
  std::string reason;

  /// False if the trouble is only remembered, or if an operator's new plan would itself show whether it has passed.
  bool blocks_plans = true;
};

}  // namespace lutra::safety
