#pragma once

#include "base/geodesy.hpp"
#include "hunt/order_file.hpp"
#include "hunt/roster.hpp"

namespace lutra::hunt {

/// Which hunt a boat is in, and on what terms. Times are Unix time by the satellites.
class Membership {
public:
  /// The boat's present or last hunt. Code that changes it must also update the maneuver, store it and broadcast it.
  std::optional<Participation> part;

  /// Whether it is in that hunt now.
  bool takes_part() const { return part && has_flag(part->order, imc::HuntOrder::Flags::takes_part); }

  /// The participation that the boat will have if it starts this maneuver.
  /// @param ordered the hunt that a HuntControl has made the maneuver from, if one has.
  /// @param is_resumed whether a fault or a restart had ended the same maneuver.
  /// @throws InputError
  Participation part_for(const imc::Any& maneuver, const std::optional<imc::HuntOrder>& ordered, bool is_resumed,
                         Position boat, double time_s) const;

  /// Notes what another boat says of its hunt.
  void note(imc::SystemId boat, const imc::HuntOrder& order, double time_s) { roster_.hear(boat, order, time_s); }

  /// The boat's order merged with `heard`. Empty unless that is of the same hunt and holds something newer.
  std::optional<imc::HuntOrder> learn(const imc::HuntOrder& heard, double time_s) const;

  /// Whether that boat is in the same hunt, though one of the two may not know of the last change yet.
  bool is_teammate(imc::SystemId boat, double time_s) const;

  /// Whether its present or last hunt is that one.
  bool is_of(const imc::HuntOrder& order, double time_s) const;

  /// Its order if the request were carried out.
  /// @param given_s the request's time stamp.
  /// @throws InputError if it cannot be.
  imc::HuntOrder order_for(const imc::HuntControl& request, double given_s, double time_s) const;

private:
  imc::HuntOrder hunt_to_join(double time_s) const;

  Roster roster_;
};

}  // namespace lutra::hunt
