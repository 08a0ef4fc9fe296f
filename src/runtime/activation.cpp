#include "runtime/activation.hpp"

#include "imc/msg/query_entity_activation_state.hpp"

namespace lutra {
namespace {

constexpr Duration default_patience = 30s;

Declaration<double> switching_time(std::string_view about) {
  return {.unit = "s", .about = about, .min = 0, .max = 3600, .change = Change::restart};
}

}  // namespace

Activation::Activation(Task* task, bool initially_active, std::function<void(bool active)> on_switch)
    : task_{*task},
      on_switch_{std::move(on_switch)},
      wanted_{task, "Active", {.initial = initially_active, .about = "Switches it on or off", .for_operators = true}},
      activation_time_s_{task, "Activation Time", switching_time("Longest time to switch on; 0 means 30 s")},
      deactivation_time_s_{task, "Deactivation Time", switching_time("Longest time to switch off; 0 means 30 s")} {
  task_.context().entities().set_switching_times(task_.entity(), activation_time_s_, deactivation_time_s_);
  task_.subscribe<imc::QueryEntityActivationState>([this](const auto&, const imc::Message& query) {
    const imc::EntityId asked = query.header.destination_entity;
    if (asked == task_.entity() || asked == imc::no_entity)
      task_.reply(query.header, imc::EntityActivationState{state_});
  });
  task_.after({}, [this] { follow_key(); });
  wanted_.on_change([this] { follow_key(); });
}

void Activation::follow_key() {
  if (state_ != (wanted_ ? State::inactive : State::active)) return;
  const bool active = wanted_;
  enter(active ? State::act_ip : State::deact_ip);
  const double time_s = active ? activation_time_s_ : deactivation_time_s_;
  deadline_ = task_.after(time_s > 0 ? from_seconds(time_s) : default_patience, [this] { fail("it took too long"); });
  is_deferred_ = false;
  if (on_switch_) on_switch_(active);
  if (!is_deferred_) finish();
}

void Activation::finish() {
  if (state_ != State::act_ip && state_ != State::deact_ip) return;
  task_.cancel(deadline_);
  const bool active = state_ == State::act_ip;
  enter(active ? State::act_done : State::deact_done);
  enter(active ? State::active : State::inactive);
  follow_key();
}

void Activation::fail(const std::string& why) {
  if (state_ != State::act_ip && state_ != State::deact_ip) return;
  task_.cancel(deadline_);
  const bool was_active = state_ == State::deact_ip;
  task_.log_warning("could not be switched {}: {}", was_active ? "off" : "on", why);
  enter(was_active ? State::deact_fail : State::act_fail, why);
  enter(was_active ? State::active : State::inactive);
  // The key is put back to the real state, so that setting it again makes a new attempt.
  wanted_.assign(format_value(was_active));
}

void Activation::enter(State state, const std::string& error) {
  state_ = state;
  task_.publish(imc::EntityActivationState{state, error});
}

}  // namespace lutra
