#include "tracking/records.hpp"

#include "base/error.hpp"

namespace lutra::tracking {

std::string too_many_arrivals(std::size_t most) {
  if (most == max_recorded_arrivals) return fmt::format("there are over {} arrivals; take fewer files", most);
  return fmt::format(
      "there are over {} arrivals, and there is not enough memory to track more; choose tags with "
      "--tags, or take fewer files",
      most);
}

void Records::keep_tags(const Names& wanted) {
  if (tags.empty() && !arrivals.empty()) throw InputError{"the arrivals have no column 'tag'"};
  std::vector<bool> is_wanted(tags.size());
  for (const std::string& name : wanted) {
    const auto tag = study::to_tag(name);
    bool was_heard = false;
    for (std::size_t i = 0; i < tags.size(); ++i) {
      const auto heard = study::to_tag(tags[i]);
      if (tags[i] == name || (tag && heard && tag->means(*heard))) is_wanted[i] = was_heard = true;
    }
    if (!was_heard) throw InputError{"the tag '{}' was never heard{}", name, suggestion(name, tags)};
  }
  std::size_t kept = 0;
  for (std::size_t i = 0; i < arrivals.size(); ++i) {
    if (!is_wanted[arrivals[i].tag]) continue;
    if (!messages.empty()) messages[kept] = messages[i];
    arrivals[kept++] = arrivals[i];
  }
  arrivals.resize(kept);
  if (!messages.empty()) messages.resize(kept);
}

}  // namespace lutra::tracking
