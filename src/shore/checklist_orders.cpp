#include "shore/checklist_orders.hpp"

#include "imc/msg/checklist.hpp"
#include "imc/msg/checklist_control.hpp"
#include "imc/msg/checklist_item.hpp"
#include "imc/msg/checklist_word.hpp"

namespace lutra::shore {
namespace {

using ItemState = imc::ChecklistItem::State;

Names items_where(const imc::Checklist& list, const std::function<bool(ItemState)>& fits) {
  Names names;
  for (const imc::Any& row : list.items) {
    if (const auto* item = row.as<imc::ChecklistItem>(); item != nullptr && fits(item->state))
      names.push_back(item->name);
  }
  return names;
}

// The order's text lists the items that the operator saw as open. Its outcome lists those that the boat did override.
OperatorOrder override_order(const imc::ChecklistWord& word, const System& system) {
  const auto* seen = system.latest<imc::Checklist>();
  const Names open =
      seen != nullptr ? items_where(*seen, [](ItemState state) { return state != ItemState::passed; }) : Names{};
  const std::string items = !word.item.empty() ? word.item : !open.empty() ? join(open) : "all that has not passed";
  const auto judge = [](const imc::Checklist& reply) {
    if (!reply.error.empty()) return Outcome::of(false, reply.error);
    const Names overridden = items_where(reply, [](ItemState state) { return state == ItemState::overridden; });
    return Outcome::of(true, "now overridden: " + join(overridden));
  };
  return {fmt::format("checklist: override {}, saying '{}'", items, one_line(word.note)),
          question<imc::Checklist>(word, judge)};
}

}  // namespace

OperatorOrder checklist_order(const Form& form, const System& system) {
  using Op = imc::ChecklistControl::Op;
  using Kind = imc::ChecklistWord::Kind;
  const std::string action = form.text("action");
  const std::string item = form.text("item", "");
  if (action == "override") return override_order({Kind::override, item, form.text("note", ""), form.user()}, system);
  const std::map<std::string, imc::Any> requests{{"query", imc::ChecklistControl{Op::query}},
                                                 {"confirm", imc::ChecklistWord{Kind::confirm, item, "", form.user()}},
                                                 {"test-thrusters", imc::ChecklistControl{Op::test_thrusters}},
                                                 {"reset", imc::ChecklistControl{Op::reset}}};
  if (!requests.contains(action))
    throw InputError{"'action' is none of query, confirm, override, test-thrusters, reset"};
  const auto judge = [](const imc::Checklist& reply) { return Outcome::of(reply.error.empty(), reply.error); };
  return {std::string{trim(fmt::format("checklist: {} {}", action, item))},
          question<imc::Checklist>(requests.at(action), judge)};
}

}  // namespace lutra::shore
