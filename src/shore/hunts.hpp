#pragma once

#include <functional>
#include <string>

#include "hunt/roster.hpp"

namespace lutra::shore {

/// The fleet's hunts as the station knows them, and the changes that it could not deliver. Times are the station's.
class Hunts {
public:
  using FleetHunt = hunt::Roster::FleetHunt;

  void set_time(double time_s) { time_s_ = time_s; }
  double time_s() const { return time_s_; }

  /// @return whether it has told something of a hunt.
  bool hear(const imc::Message& message, double time_s);

  /// For a boat that is gone.
  void forget(imc::SystemId boat) { roster_.forget(boat); }

  /// Those that boats are in; with none, the youngest that can still be joined.
  std::vector<FleetHunt> current() const;

  /// With an empty id, the only current one. @throws InputError
  FleetHunt named(const std::string& id) const;

  /// As docs/reference/api.md describes the list.
  std::string json(const std::function<std::string(imc::SystemId)>& name_of) const;

  /// The order of that boat's hunt, if the boat is in it and lacks something that the others know.
  std::optional<imc::HuntOrder> news_for(imc::SystemId boat) const;

  /// Keeps a change that was lost on its way, until a boat of that hunt is heard again.
  /// @param given_s also tells the changes apart, since each boat is sent its own copy of one.
  /// @return false if another boat has refused it.
  bool keep(const imc::HuntControl& change, double given_s);

  /// No boat is to get that change later.
  void note_refusal(double given_s);

  /// Call it for each change that is given. Of two that different boats get at once, only one would spread.
  /// @throws InputError if other boats have just been given one.
  void take_turn(const std::vector<std::string>& boats);

  /// The change that is kept for that hunt, with its duration counted from now.
  std::optional<imc::HuntControl> kept_for(const FleetHunt& hunt, double time_s) const;

  /// The same for that boat's hunt, which is then no longer kept.
  std::optional<imc::HuntControl> take_kept_for(imc::SystemId boat, double time_s);

private:
  struct LostChange {
    imc::HuntControl change;
    double given_s = 0;
  };

  std::optional<FleetHunt> hunt_of(imc::SystemId boat) const;

  hunt::Roster roster_;
  double time_s_ = 0;
  std::vector<LostChange> kept_;
  double refused_s_ = 0;
  std::vector<std::string> last_changed_;
  double changed_s_ = 0;
};

}  // namespace lutra::shore
