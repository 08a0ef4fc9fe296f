#pragma once

#include <functional>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lutra::fleet {

/// Gathers InputErrors, so that the user learns of all of them at once.
class Mistakes {
public:
  /// Runs `work`, and keeps what it throws. Several systems may give the same text, which is kept once.
  void attempt(const std::function<void()>& work) {
    constexpr std::size_t most_told = 50;
    try {
      work();
    } catch (const InputError& error) {
      if (texts_.size() < most_told && !contains(texts_, error.what())) texts_.emplace_back(error.what());
    }
  }

  /// @throws InputError with a line for each.
  void throw_if_any() const {
    if (!texts_.empty()) throw InputError{"{}", join(texts_, "\n")};
  }

private:
  Names texts_;
};

}  // namespace lutra::fleet
