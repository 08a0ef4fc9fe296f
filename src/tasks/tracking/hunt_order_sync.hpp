#pragma once

#include <functional>

#include "hunt/membership.hpp"
#include "runtime/latest.hpp"
#include "runtime/task.hpp"
#include "safety/rearming.hpp"

namespace lutra {

/// Keeps this boat's copy of the fleet's hunt up to date. It answers HuntControl, exchanges HuntOrder with the other
/// boats, and saves the hunt on disk.
class HuntOrderSync {
public:
  /// What it needs of the maneuver's task.
  struct Hooks {
    std::function<void(const imc::Any&)> vet;  ///< Throws InputError if this boat cannot do that from where it is.
    std::function<void(const imc::HuntOrder&)> obey;  ///< For a hunt that runs, once vetted.
  };

  HuntOrderSync(Task* task, Hooks hooks);

  /// Call it in on_start(). The file is read before any work that is offloaded later.
  void start();

  /// The part that the boat has if it starts this maneuver now. @throws InputError
  hunt::Participation part_for(const imc::Any& maneuver, Position boat);

  void begin(hunt::Participation part);
  void leave();

  bool is_mate(imc::SystemId boat) { return membership_.is_teammate(boat, time_s()); }

  /// Unix time by the satellites, since the computer's may be wrong after a restart.
  double time_s();

private:
  void hear(const imc::HuntOrder& order, const imc::Header& header);
  void answer(const imc::HuntControl& request, const imc::Message& message);
  void set_out(const imc::HuntOrder& order, imc::Role role, const std::function<void(bool, std::string)>& done);
  void take(const imc::HuntOrder& order);
  void save();
  void tell();

  Task& task_;
  Hooks hooks_;
  hunt::Membership membership_;
  Latest<imc::GpsFix> fix_{&task_, 2s};
  safety::SatelliteClock clock_;
  std::optional<imc::HuntOrder> ordered_;  // While the plan engine is asked.
  bool resumes_next_ = false;
  std::string problem_;  // Why the fleet's last news could not be followed.
  TimerId next_report_{};
  int farewells_left_ = 0;
};

}  // namespace lutra
