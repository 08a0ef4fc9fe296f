#include "scenario/promises/rulings.hpp"

#include <fmt/format.h>

namespace lutra::scenario {

std::string Ruling::describe() const {
  return fmt::format("{} is {} at {:.1f} s: {} {}", name_of(promise), is_broken ? "broken" : "waived", time_s, vessel,
                     why);
}

void Rulings::add(Ruling ruling) {
  const auto is_alike = [&](const Ruling& earlier) {
    return earlier.promise == ruling.promise && earlier.is_broken == ruling.is_broken &&
           earlier.vessel == ruling.vessel;
  };
  if (std::ranges::none_of(all_, is_alike)) all_.push_back(std::move(ruling));
}

}  // namespace lutra::scenario
