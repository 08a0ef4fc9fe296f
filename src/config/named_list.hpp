#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace lutra {

/// Items in the order that they were added, each found by its member `Name` without a search through all of them.
/// An item must keep its name. References to items stay valid while more are added.
template <class Item, std::string Item::* Name>
class NamedList {
public:
  NamedList() = default;

  /// Of several items with one name, the first counts.
  NamedList(const std::vector<Item>& items) {
    for (const Item& item : items) find_or_add(item);
  }

  auto begin() const { return items_.begin(); }
  auto end() const { return items_.end(); }
  std::size_t size() const { return items_.size(); }
  bool empty() const { return items_.empty(); }

  /// Null if there is none of that name.
  const Item* find(std::string_view name) const {
    const auto found = indices_.find(name);
    return found == indices_.end() ? nullptr : &items_[found->second];
  }

  /// The item with the name of `item`, which is added last if there is none.
  Item& find_or_add(Item item) {
    const auto [entry, is_new] = indices_.try_emplace(item.*Name, items_.size());
    return is_new ? items_.emplace_back(std::move(item)) : items_[entry->second];
  }

  /// Removes the items for which `is_unwanted` is true.
  void erase_if(const std::function<bool(const Item&)>& is_unwanted) {
    for (Item& item : std::exchange(*this, {}).items_) {
      if (!is_unwanted(item)) find_or_add(std::move(item));
    }
  }

private:
  std::deque<Item> items_;
  std::map<std::string, std::size_t, std::less<>> indices_;
};

}  // namespace lutra
