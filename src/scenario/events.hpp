#pragma once

#include <functional>

#include "scenario/action.hpp"
#include "scenario/element.hpp"

namespace lutra::scenario {

/// A line of [Events].
struct Event {
  std::string label;
  Duration time{};     ///< When it happens; or, if it recurs, the mean time between.
  std::string vessel;  ///< A name, "all", or "any" for a boat that the seed picks.
  Action action;
  bool recurs = false;
  Duration span{};  ///< The time from `action` to `undo`, if there is one.
  Action undo;
};

/// Reads "[every] SECONDS VESSEL ACTION [then SECONDS ACTION]". @throws InputError
Event read_event(const Setting& setting, const Scenario& scenario, const Plans& plans);

/// Schedules the event. It and all that `context` refers to must outlive the run. No event recurs in the last 5 % of
/// the run, so that the fleet has time to recover.
void schedule(const Event& event, const ElementContext& context, const std::function<void(const Event&)>& on_event);

}  // namespace lutra::scenario
