#include "study/receiver.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace lutra::study {
namespace {

// Empty if that is no model of Innovasea's or Thelma's.
std::string family_of(std::string_view model) {
  const std::string lower = to_lower(trim(model));
  if (lower.starts_with("tb") && (lower.starts_with("tbr") || lower.find("live") != std::string::npos)) return "tbr";
  for (const char* family :
       {"vr100", "vr1", "vr2", "vr3", "vr4", "hr2", "hr3", "vmt", "nextrak", "ascent", "rx-live"}) {
    if (lower.starts_with(family)) return family;
  }
  return {};
}

}  // namespace

bool Receiver::may_be(const Receiver& other) const {
  return key() == other.key() && (family.empty() || other.family.empty() || family == other.family) &&
         (!is_boat || !other.is_boat || name == other.name);
}

Receiver to_receiver(std::string_view name) {
  Receiver receiver{std::string{name}};
  if (name.ends_with("(lost/found)")) name = trim(name.substr(0, name.rfind('(')));
  const std::size_t start = name.find_last_not_of("0123456789") + 1;
  if (start == name.size()) return receiver;
  if (start > 0) {
    if (std::string_view{"-_ "}.find(name[start - 1]) == std::string_view::npos) return receiver;
    receiver.family = family_of(name.substr(0, start - 1));
    if (receiver.family.empty()) return receiver;
  }
  receiver.serial = name.substr(std::min(name.find_first_not_of('0', start), name.size() - 1));
  return receiver;
}

}  // namespace lutra::study
