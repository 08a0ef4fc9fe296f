#include "safety/checklist.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lutra::safety {

void Checklist::set(const std::string& name, State state, std::string detail) {
  auto item =
      std::ranges::find_if(items_, [&](const Item& each) { return each.checked.name == name && !each.is_manual; });
  if (item == items_.end()) item = items_.emplace(item);
  item->checked = {name, state, std::move(detail)};
  // An override covers only the failure that the operator saw, so it ends when the check passes.
  if (state == State::passed) item->sign_off.reset();
}

void Checklist::add_manual(const std::string& name) {
  items_.push_back({{name, State::open, "to be confirmed"}, true});
}

Checklist::Item& Checklist::find(const std::string& name) {
  Names known;
  for (Item& item : items_) {
    if (to_lower(known.emplace_back(item.checked.name)) == to_lower(trim(name))) return item;
  }
  throw InputError{"'{}' is none of: {}", name, join(known)};
}

std::string Checklist::confirm(const std::string& name, const std::string& by_whom, Instant now) {
  Item& item = find(name);
  if (!item.is_manual) throw InputError{"the boat checks '{}' itself; it can only be overridden", item.checked.name};
  item.sign_off = {item.checked.name, State::passed, "confirmed by " + by_whom};
  item.sign_off_until = now + sign_off_lifetime;
  return item.checked.name;
}

std::string Checklist::override_failed(const std::string& name_or_none, const std::string& by_whom,
                                       const std::string& note, Instant now) {
  if (trim(note).empty()) throw InputError{"an override needs a note for the record"};
  const Item* only = name_or_none.empty() ? nullptr : &find(name_or_none);
  Names covered;
  for (Item& item : items_) {
    const bool has_passed = item.at(now).state == State::passed;
    if (has_passed || (only != nullptr && only != &item)) continue;
    covered.push_back(fmt::format("{} ({})", item.checked.name, item.checked.detail));
    item.sign_off = {item.checked.name, State::overridden,
                     fmt::format("{}; {} says: {}", item.checked.detail, by_whom, note)};
    item.sign_off_until = now + sign_off_lifetime;
  }
  if (covered.empty()) throw InputError{"there is nothing to override"};
  return join(covered);
}

void Checklist::forget_sign_offs() {
  for (Item& item : items_) item.sign_off.reset();
}

imc::Checklist Checklist::message(Instant now) const {
  imc::Checklist list{static_cast<imc::Boolean>(hindrances(now).empty())};
  for (const Item& item : items_) list.items.emplace_back(item.at(now));
  return list;
}

std::string Checklist::hindrances(Instant now) const {
  Names names;
  for (const Item& item : items_) {
    const State state = item.at(now).state;
    if (state != State::passed && state != State::overridden) names.push_back(item.checked.name);
  }
  return join(names);
}

}  // namespace lutra::safety
