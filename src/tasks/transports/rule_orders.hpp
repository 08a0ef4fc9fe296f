#pragma once

#include <deque>

#include "imc/msg/link_rule.hpp"
#include "kit/damage_notice.hpp"
#include "link/settings.hpp"

namespace lutra {

/// Carries out the operators' changes of the link's rules one at a time, and puts the saved rules in force at the
/// start. A rule that is to be saved takes effect only once it is on the disk.
class RuleOrders {
public:
  struct Order {
    imc::Message message;
    imc::LinkRule rule;
    bool saves = false;
  };

  /// Overrides a type's rule for one peer, or for all, and returns the rule as it then is.
  using Apply = std::function<std::string(const std::string& peer, std::uint16_t type, const std::string& words)>;

  RuleOrders(Task* task, const std::vector<link::PeerSettings>& peers, kit::DamageNotice& damage, Apply apply)
      : task_{*task}, peers_{peers}, damage_{damage}, apply_{std::move(apply)} {}

  /// Call it once rules can be applied.
  void load();

  /// Answers it, now or later.
  void hear(const Order& order);

  /// Why the saved rules are not in force; empty if they are.
  const std::string& problem() const { return problem_; }

private:
  std::filesystem::path file() const { return task_.vessel().db_folder / "LinkRules.txt"; }
  Names peers_of(const std::string& name) const;
  void begin_next();
  void finish(std::optional<std::string> problem);

  Task& task_;
  const std::vector<link::PeerSettings>& peers_;
  kit::DamageNotice& damage_;
  Apply apply_;
  std::deque<Order> waiting_;
  bool is_at_disk_ = false;
  std::string problem_;
};

}  // namespace lutra
