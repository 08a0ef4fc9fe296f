#pragma once

#include <map>

#include "imc/msg/announce.hpp"
#include "imc/msg/link_state.hpp"
#include "imc/msg/state_report.hpp"
#include "runtime/latest.hpp"

namespace lutra {

/// The boats that are peers of this system's link, for a station that announces them to consoles on their behalf.
class LinkedBoats {
public:
  /// @param on_linked is called within a second of a boat's link coming up.
  LinkedBoats(Task* task, const std::function<void()>& on_linked) : reports_{task, Duration::max(), From::anyone} {
    task->subscribe_batched<imc::LinkState>([this, on_linked](const imc::LinkState& link) {
      if (link.role != imc::LinkState::Role::vessel) return;
      if (std::exchange(links_[link.peer], link).path.empty() && !link.path.empty()) on_linked();
    });
  }

  /// Whether the system is such a boat, also while its link is down.
  bool contains(imc::SystemId system) const { return links_.contains(system); }

  /// An Announce, with no services, for each boat whose link is up.
  std::map<imc::SystemId, imc::Announce> announcements() const {
    std::map<imc::SystemId, imc::Announce> boats;
    for (const auto& [id, link] : links_) {
      if (!link.path.empty()) boats[id] = {link.name, imc::SystemType::usv, imc::no_system};
    }
    for (const auto& [report, header, published_at] : reports_.all()) {
      if (!boats.contains(header.source)) continue;
      boats[header.source].lat = radians(report.latitude);
      boats[header.source].lon = radians(report.longitude);
    }
    return boats;
  }

private:
  LatestEach<imc::StateReport> reports_;
  std::map<imc::SystemId, imc::LinkState> links_;
};

}  // namespace lutra
