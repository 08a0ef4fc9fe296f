#include "console/order_list.hpp"

#include "console/json_text.hpp"

namespace lutra::console {

std::string OrderEntry::json() const {
  return fmt::format(R"({{"id":{},"time":{:.2f},"system":{},"to":{},"text":{},"user":{},"state":{},"info":{}}})",
                     number, time_s, system, json_string(to), json_string(text), json_string(user), json_string(state),
                     json_string(info));
}

std::uint64_t OrderList::add(OrderEntry entry) {
  entry.number = ++count_;
  entry.text.resize(std::min<std::size_t>(entry.text.size(), 1000));
  entries_[count_] = std::move(entry);
  if (entries_.size() > capacity) entries_.erase(entries_.begin());
  settle(count_, "sent", "");
  return count_;
}

void OrderList::settle(std::uint64_t number, std::string_view state, const std::string& info) {
  if (!entries_.contains(number)) return;
  OrderEntry& entry = entries_.at(number);
  entry.state = state;
  entry.info = info.substr(0, 1000);
  board_.put_text(fmt::format("order/{}", number % capacity), entry.json());
}

const OrderEntry* OrderList::find(std::uint64_t number) const {
  return entries_.contains(number) ? &entries_.at(number) : nullptr;
}

}  // namespace lutra::console
