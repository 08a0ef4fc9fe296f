#include "shore/order_dispatcher.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "imc/msg/abort.hpp"
#include "imc/msg/remote_actions.hpp"
#include "imc/msg/teleoperation_done.hpp"

namespace lutra::shore {

std::vector<System*> OrderDispatcher::addressees(const Form& form) {
  const Names names = form.texts("to");
  std::vector<System*> systems;
  for (auto& [id, system] : fleet_.systems()) {
    if (contains(names, system.name) || (names == Names{"all"} && system.kind == "boat")) systems.push_back(&system);
  }
  for (const std::string& name : names) {
    if (names != Names{"all"} && fleet_.find(name) == nullptr)
      throw InputError{"no system is called '{}'", one_line(name)};
  }
  if (systems.empty()) throw InputError{"{}", names.empty() ? "'to' is missing" : "no boat is known"};
  return systems;
}

std::string OrderDispatcher::give(const Form& form, const std::string& user) {
  std::vector<std::pair<System*, OperatorOrder>> orders;
  std::vector<std::pair<System*, std::string>> refusals;
  for (System* system : addressees(form)) {
    try {
      orders.emplace_back(system, make_order(form, *system, fleet_));
    } catch (const InputError& error) {
      refusals.emplace_back(system, error.what());
    }
  }
  if (orders.empty()) throw InputError{"{}", refusals.front().second};
  Json listed = Json::array();
  for (auto& [system, order] : orders) listed.push_back(orders_.find(send(*system, std::move(order), user))->json());
  for (const auto& [system, why] : refusals) {
    const std::uint64_t number = list(*system, form.text("order"), user);
    orders_.settle(number, "refused", why);
    listed.push_back(orders_.find(number)->json());
  }
  return to_line(listed);
}

std::uint64_t OrderDispatcher::list(const System& system, const std::string& text, const std::string& user,
                                    bool is_abort) {
  return orders_.add({.time_s = wall_time_s_,
                      .system = system.id,
                      .to = system.name,
                      .text = text,
                      .user = user,
                      .is_undelivered_abort = is_abort});
}

std::uint64_t OrderDispatcher::send(System& system, OperatorOrder order, const std::string& user) {
  if (order.stops) end_steering([&](const Steering& steering) { return steering.boat == system.id; });
  const std::uint64_t number = list(system, order.text, user, order.question.body.as<imc::Abort>() != nullptr);
  exchanges_.ask(order.is_for_station ? own_id_ : system.id, std::move(order.question), order.role,
                 [this, number, &system, takes_helm = order.takes_helm](const Outcome& outcome) {
                   orders_.settle(number, outcome.state_name(), outcome.info);
                   if (takes_helm) system.needs_plan = true;
                   // Any other order ends the steering only once the boat has taken it, or may have.
                   const bool may_be_done = takes_helm && (outcome.state == Outcome::State::accepted ||
                                                           outcome.state == Outcome::State::unanswered);
                   end_steering([&](const Steering& steering) {
                     if (steering.order == number) return outcome.state != Outcome::State::accepted;
                     return may_be_done && steering.boat == system.id && steering.order < number;
                   });
                 });
  outlet_.info(fmt::format("{} to {}: {}", user, system.name, order.text));
  return number;
}

void OrderDispatcher::take_helm(ViewerId viewer, const std::string& user, System& boat) {
  if (helm_of(viewer) == boat.id) return;
  if (boat.kind != "boat") throw InputError{"{} is no boat", boat.name};
  if (!boat.pilot.empty()) throw InputError{"{} is steering {}", boat.pilot, boat.name};
  let_go(viewer);
  const std::uint64_t order = send(boat, steering_order(own_id_), user);
  send_input(steering_[viewer] = {boat.id, order, now_}, {});
  boat.pilot = user;
  fleet_.show(boat);
}

// The motors are driven directly, so that the page steers alike whatever the boat's RC mode.
void OrderDispatcher::send_input(Steering& steering, Input input) {
  const auto axis = [](double share) { return std::lround(127 * std::clamp(share, -1.0, 1.0)); };
  const long port = axis(input.throttle + input.turn);
  const long starboard = axis(input.throttle - input.turn);
  steering.is_thrusting = port != 0 || starboard != 0;
  outlet_.send(
      imc::RemoteActions{steering.is_thrusting ? fmt::format("Port Motor={};Starboard Motor={};Override Guards={:d}",
                                                             port, starboard, input.overrides_guards)
                                               : "Stop=1"},
      {.to = steering.boat, .role = imc::Role::operator_});
}

void OrderDispatcher::steer(ViewerId viewer, Input input) {
  const auto steering = steering_.find(viewer);
  if (steering == steering_.end()) return;
  steering->second.heard_at = now_;
  send_input(steering->second, input);
}

void OrderDispatcher::let_go(ViewerId viewer) {
  const auto boat = helm_of(viewer);
  if (!boat) return;
  end_steering([&](const Steering& steering) { return steering.boat == *boat; });
  outlet_.send(imc::TeleoperationDone{}, {.to = *boat, .role = imc::Role::operator_});
}

void OrderDispatcher::end_steering(const std::function<bool(const Steering&)>& is_dropped) {
  for (auto each = steering_.begin(); each != steering_.end();) {
    if (!is_dropped(each->second)) {
      ++each;
      continue;
    }
    send_input(each->second, {});
    System& boat = fleet_.systems().at(each->second.boat);
    boat.pilot.clear();
    fleet_.show(boat);
    each = steering_.erase(each);
  }
}

std::optional<imc::SystemId> OrderDispatcher::helm_of(ViewerId viewer) const {
  return steering_.contains(viewer) ? std::optional{steering_.at(viewer).boat} : std::nullopt;
}

void OrderDispatcher::tick() {
  std::vector<ViewerId> gone;
  for (auto& [viewer, steering] : steering_) {
    if (steering.is_thrusting && now_ - steering.heard_at >= stop_after) send_input(steering, {});
    // Steering also ends when the link goes down, so that a key still held when it returns does not start the boat.
    if (now_ - steering.heard_at >= let_go_after || fleet_.systems().at(steering.boat).is_out_of_reach())
      gone.push_back(viewer);
  }
  for (const ViewerId viewer : gone) let_go(viewer);
}

}  // namespace lutra::shore
