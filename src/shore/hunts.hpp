#pragma once

#include <functional>
#include <string>

#include "hunt/roster.hpp"
#include "shore/endurance.hpp"
#include "shore/json.hpp"

namespace lutra::shore {

/// The terms of a Hunt or a Census, as docs/reference/api.md describes them.
Json terms_json(const imc::Any& maneuver);

/// By which the API names a hunt.
std::string id_of(const imc::HuntOrder& order);

/// The fleet's hunts as the station knows them, and the changes that it could not deliver. Times are the station's.
class Hunts {
public:
  using FleetHunt = hunt::Roster::FleetHunt;

  void set_time(double time_s) { time_s_ = time_s; }
  double time_s() const { return time_s_; }

  /// @return whether the message told something about a hunt.
  bool hear(const imc::Message& message, double time_s);

  /// The same for a boat of release 0.1, which sends no HuntOrder. It counts as a member of the known hunt whose
  /// checksum its HuntState has, with the terms that the hunt had when it came.
  bool hear_first_release(const imc::Message& message, double time_s);

  /// Takes a boat out of its hunt, when the operator removes it from the fleet.
  void forget(imc::SystemId boat) {
    roster_.forget(boat);
    endurance_.forget(boat);
  }

  /// The hunts that have boats in them. If there are none, the newest hunt that can still be joined.
  std::vector<FleetHunt> current() const;

  /// The hunt with that id. An empty id means the only current hunt. @throws InputError
  FleetHunt named(const std::string& id) const;

  /// As docs/reference/api.md describes the list.
  Json json(const std::function<std::string(imc::SystemId)>& name_of) const;

  /// The order of that boat's hunt, if the boat is in it and lacks something that the others know.
  std::optional<imc::HuntOrder> news_for(imc::SystemId boat) const;

  /// Keeps a change that was lost on its way, until a boat of that hunt is heard again.
  /// @param given_s also tells the changes apart, since each boat is sent its own copy of one.
  /// @return false if another boat has refused it.
  bool add_pending(const imc::HuntControl& change, double given_s);

  /// Drops the change given at that time, since a boat has refused it.
  void note_refusal(double given_s);

  /// Call it before sending a change. If different boats got different changes at once, only one of the changes would
  /// spread through the fleet. @throws InputError if other boats have just been given a change.
  void check_no_rival_change(const std::vector<std::string>& boats);

  /// The change that is pending for that hunt, with its duration counted from now.
  std::optional<imc::HuntControl> pending_for(const FleetHunt& hunt, double time_s) const;

  /// As pending_for(), for that boat's hunt. The change is then no longer pending.
  std::optional<imc::HuntControl> take_pending_for(imc::SystemId boat, double time_s);

private:
  struct PendingChange {
    imc::HuntControl change;
    double given_s = 0;
  };

  std::optional<FleetHunt> hunt_of(imc::SystemId boat) const;

  hunt::Roster roster_;
  Endurance endurance_;
  double time_s_ = 0;
  std::vector<PendingChange> pending_;
  double refused_s_ = 0;
  std::vector<std::string> last_changed_;
  double changed_s_ = 0;
};

}  // namespace lutra::shore
