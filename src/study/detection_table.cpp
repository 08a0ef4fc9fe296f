#include "study/detection_table.hpp"

#include <fmt/format.h>

namespace lutra::study {

std::string too_many_arrivals(std::size_t most) {
  if (most == max_detections) return fmt::format("there are over {} arrivals; take fewer files", most);
  return fmt::format(
      "there are over {} arrivals, and there is not enough memory to track more; choose tags with "
      "--tags, or take fewer files",
      most);
}

std::string list_a_few(const Names& names) {
  constexpr std::size_t most = 5;
  if (names.size() <= most) return one_line(join(names));
  return fmt::format("{} and {} more", one_line(join(std::span{names}.first(most))), names.size() - most);
}

}  // namespace lutra::study
