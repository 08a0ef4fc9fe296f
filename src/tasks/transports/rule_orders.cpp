#include "rule_orders.hpp"

#include "link/kept_rules.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

using Op = imc::LinkRule::Op;

struct DiskResult {
  link::KeptRules rules;
  std::optional<std::string> problem;
};

}  // namespace

void RuleOrders::load() {
  is_at_disk_ = true;
  task_.offload(
      [file = file()] {
        DiskResult result;
        result.problem = storage::attempt([&] { result.rules = link::read_kept_rules(file); });
        return result;
      },
      [this](const DiskResult& result) {
        is_at_disk_ = false;
        damage_.tell(file(), result.rules.damage);
        if (result.problem) problem_ = "the saved rules are not in force: " + *result.problem;
        for (const auto& [subject, words] : result.rules.words) {
          if (std::ranges::count(peers_, subject.first, &link::PeerSettings::name) > 0)
            apply_(subject.first, subject.second, words);
        }
        begin_next();
      });
}

void RuleOrders::hear(const Order& order) {
  constexpr std::size_t most_waiting = 64;
  const imc::LinkRule& rule = order.rule;
  if (waiting_.size() == most_waiting)
    return task_.reply(order.message.header, imc::LinkRule{Op::error, rule.peer, rule.type, "the disk is busy"});
  waiting_.push_back(order);
  begin_next();
}

Names RuleOrders::peers_of(const std::string& name) const {
  if (peers_.empty()) throw InputError{"no peer is configured"};
  Names known;
  for (const link::PeerSettings& peer : peers_) known.push_back(peer.name);
  if (!name.empty() && !contains(known, name))
    throw InputError{"'{}' is none of the peers {}", one_line(name), join(known)};
  return name.empty() ? known : Names{name};
}

void RuleOrders::begin_next() {
  while (!is_at_disk_ && !waiting_.empty()) {
    const imc::Origin& origin = waiting_.front().message.origin;
    const imc::LinkRule& rule = waiting_.front().rule;
    const auto problem = storage::attempt([&] {
      if (origin.role != imc::Role::operator_ && !origin.is_local())
        throw InputError{"only an operator may change a rule"};
      const std::uint16_t type = link::type_id(rule.type);
      const Names peers = peers_of(rule.peer);
      link::SendRules{}.override_with(type, rule.rule);
      if (!waiting_.front().saves) return;
      task_.offload(
          [file = file(), peers, type, words = rule.rule] {
            DiskResult result;
            result.problem = storage::attempt([&] { result.rules.damage = link::keep_rule(file, peers, type, words); });
            return result;
          },
          [this](const DiskResult& result) {
            is_at_disk_ = false;
            damage_.tell(file(), result.rules.damage);
            finish(result.problem ? std::optional{"it cannot be saved: " + *result.problem} : std::nullopt);
            begin_next();
          });
      is_at_disk_ = true;
    });
    if (!is_at_disk_) finish(problem);
  }
}

void RuleOrders::finish(std::optional<std::string> problem) {
  const Order order = std::move(waiting_.front());
  waiting_.pop_front();
  const imc::LinkRule& rule = order.rule;
  if (problem)
    return task_.reply(order.message.header, imc::LinkRule{Op::error, rule.peer, rule.type, *std::move(problem)});
  const std::string in_force = apply_(rule.peer, link::type_id(rule.type), rule.rule);
  task_.log_info("{} now goes to {} by: {}{}", rule.type, rule.peer.empty() ? "all" : rule.peer, in_force,
                 order.saves ? "; that is saved" : "");
  task_.reply(order.message.header, imc::LinkRule{Op::success, rule.peer, rule.type, in_force});
}

}  // namespace lutra
