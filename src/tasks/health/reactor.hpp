#pragma once

#include "health/reaction.hpp"
#include "imc/msg/reaction.hpp"
#include "imc/msg/rule_firing.hpp"
#include "runtime/monitoring_ports.hpp"
#include "runtime/task.hpp"

namespace lutra {

/// Carries out the reactions of this vessel's rules and of its peers', and an operator's TaskControl.
class Reactor {
public:
  explicit Reactor(Task* task);

  /// What fails is written to the log book, and the rest go on.
  void carry_out(const imc::RuleFiring& firing);

  int autonomy_level() const { return autonomy_level_; }

private:
  using Done = std::function<void(const std::optional<std::string>& problem)>;

  void hear(const imc::Reaction& reaction, const imc::Message& message);
  void attempt(const health::Reaction& reaction, const std::string& by_whom, const Done& done);
  void order_task(const std::string& name, TaskBoard::Order order, const std::string& by_whom);
  void send_order(const health::Reaction& reaction);
  void require_task(std::string_view section) const;

  Task& task_;
  Parameter<int> autonomy_level_;
  std::map<std::string, Names> commands_;
};

}  // namespace lutra
