#include "shore/order_list.hpp"

#include <nlohmann/json.hpp>

#include "mission/neptus_orders.hpp"

namespace lutra::shore {
namespace {

constexpr std::size_t longest_text = 1000;

std::string abort_key(imc::SystemId system) { return fmt::format("abort/{}", system); }

}  // namespace

Json OrderEntry::json() const {
  return {{"id", number},
          {"time", rounded(time_s, 2)},
          {"system", system},
          {"to", to},
          {"text", text},
          {"user", user},
          {"state", state},
          {"info", info},
          {"warns", state == "accepted" && info.starts_with(mission::warning_mark)}};
}

std::uint64_t OrderList::add(OrderEntry entry) {
  entry.number = ++count_;
  entry.text = entry.text.substr(0, longest_text);
  if (entry.is_undelivered_abort) {
    dismiss_abort(entry.system);
    undelivered_[entry.system] = count_;
  }
  entries_[count_] = std::move(entry);
  for (auto each = entries_.begin(); each->first + capacity <= count_;) {
    if (!each->second.is_undelivered_abort) changed_.erase(each->first);
    each = each->second.is_undelivered_abort ? std::next(each) : entries_.erase(each);
  }
  settle(count_, "sent", "");
  return count_;
}

void OrderList::settle(std::uint64_t number, std::string_view state, const std::string& info) {
  if (!entries_.contains(number)) return;
  OrderEntry& entry = entries_.at(number);
  entry.state = state;
  entry.info = info.substr(0, longest_text);
  if (entry.is_undelivered_abort && state == "accepted") dismiss_abort(entry.system);
  changed_.insert(number);
  show(entry);
}

void OrderList::show(const OrderEntry& entry) {
  if (entry.number + capacity > count_) overview_.put(fmt::format("order/{}", entry.number % capacity), entry.json());
  if (entry.is_undelivered_abort) overview_.put(abort_key(entry.system), entry.json());
}

const OrderEntry* OrderList::find(std::uint64_t number) const {
  return entries_.contains(number) ? &entries_.at(number) : nullptr;
}

void OrderList::hear_aborted(imc::SystemId system) {
  if (undelivered_.contains(system)) settle(undelivered_.at(system), "accepted", "disarmed");
}

bool OrderList::dismiss_abort(imc::SystemId system) {
  const auto abort = undelivered_.extract(system);
  if (!abort) return false;
  entries_.at(abort.mapped()).is_undelivered_abort = false;
  changed_.insert(abort.mapped());
  overview_.withdraw(abort_key(system));
  return true;
}

void OrderList::restore(std::vector<OrderEntry> entries) {
  if (!entries.empty()) count_ = entries.back().number;
  for (OrderEntry& stored : entries) {
    const OrderEntry& entry = entries_[stored.number] = std::move(stored);
    if (entry.is_undelivered_abort) undelivered_[entry.system] = entry.number;
    if (entry.state == "sent") settle(entry.number, "unanswered", "the station has restarted; it may have arrived");
    show(entry);
  }
}

std::vector<OrderEntry> OrderList::take_changes(bool all) {
  std::vector<OrderEntry> changes;
  for (const auto& [number, entry] : entries_) {
    if (all || changed_.contains(number) || (entry.is_undelivered_abort && has_changes())) changes.push_back(entry);
  }
  changed_.clear();
  return changes;
}

}  // namespace lutra::shore
