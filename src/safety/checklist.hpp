#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/time.hpp"
#include "imc/msg/checklist.hpp"
#include "imc/msg/checklist_item.hpp"

namespace lutra::safety {

/// The plan that the checklist starts. It arms the boat, but is no launch.
inline constexpr std::string_view thruster_test_plan = "thruster_test";

/// The checks before launch, with the operator's confirmations and overrides (sign-offs).
class Checklist {
public:
  using State = imc::ChecklistItem::State;

  /// How long a confirmation or an override counts.
  Duration sign_off_lifetime = 12h;

  /// Call it regularly for each check that the boat makes itself.
  void set(const std::string& name, State state, std::string detail);

  /// An item that waits for confirm().
  void add_manual(const std::string& name);

  /// These return the items that they covered. @throws InputError
  std::string confirm(const std::string& name, const std::string& by_whom, Instant now);
  std::string override_failed(const std::string& name_or_none, const std::string& by_whom, const std::string& note,
                              Instant now);

  void forget_sign_offs();

  imc::Checklist message(Instant now) const;

  /// The names of those that keep plans from starting.
  std::string hindrances(Instant now) const;

private:
  struct Item {
    imc::ChecklistItem checked;
    bool is_manual = false;
    std::optional<imc::ChecklistItem> sign_off;
    Instant sign_off_until;

    const imc::ChecklistItem& at(Instant now) const {
      return sign_off && now < sign_off_until && checked.state != State::passed ? *sign_off : checked;
    }
  };

  Item& find(const std::string& name);

  std::vector<Item> items_;
};

}  // namespace lutra::safety
