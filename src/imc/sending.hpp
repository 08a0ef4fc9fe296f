#pragma once

#include <functional>
#include <optional>
#include <string>

#include "imc/message.hpp"
#include "imc/msg/log_book_entry.hpp"

namespace lutra::imc {

/// Options for sending a message.
struct Sending {
  SystemId to = no_system;
  EntityId to_entity = no_entity;
  EntityId from = no_entity;     ///< One of the task's further entities.
  std::optional<double> time_s;  ///< When it was measured, if not now.
  Role role = Role::onboard;     ///< Pass on the role of the order that is being carried out.
  bool is_answer = false;        ///< The tasks aboard also hear an answer, whoever it is addressed to.

  static Sending back_to(const Header& request) {
    return {.to = request.source, .to_entity = request.source_entity, .is_answer = true};
  }
};

/// How a plain library asks another task. Its task makes the request, and calls the handler at most once: with the
/// reply, or with nothing if none comes in time.
template <class Question, class Reply = Question>
using Ask = std::function<void(Question, std::function<void(const std::optional<Reply>&)>)>;

/// Lets a plain library send messages and write log book lines without knowing the bus.
struct Outlet {
  std::function<void(Any, const Sending&)> on_send;
  std::function<void(LogBookEntry::Type, const std::string&)> on_log;

  void send(Any body, const Sending& sending = {}) const { on_send(std::move(body), sending); }
  void info(const std::string& text) const { on_log(LogBookEntry::Type::info, text); }
  void warn(const std::string& text) const { on_log(LogBookEntry::Type::warning, text); }
};

}  // namespace lutra::imc
