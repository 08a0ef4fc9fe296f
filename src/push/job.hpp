#pragma once

#include "push/pusher.hpp"

namespace lutra::push {

/// One computer's way through a push.
struct Job {
  const Target* target = nullptr;
  Request request;
  std::optional<Survey> survey;
  SetUp next;
  std::string refusal;
  std::string veto;  ///< Why nothing may be pushed to any computer.
  Names notes;
  bool is_done = false;

  const std::string& name() const { return target->name; }
  bool is_pending() const { return !is_done && refusal.empty(); }
  bool is_simulated() const { return contains(split(next.profiles), "Simulation"); }
  bool is_renamed() const {
    return !survey->current.system.empty() && !next.system.empty() && next.system != survey->current.system;
  }
  bool changes_set_up() const {
    return next.files != survey->current.files || next.profiles != survey->current.profiles ||
           next.system != survey->current.system;
  }

  Reply ask(Request::Step step) {
    request.step = step;
    Reply reply = target->computer->ask(request);
    notes.insert(notes.end(), reply.notes.begin(), reply.notes.end());
    return reply;
  }
};

}  // namespace lutra::push
