#pragma once

#include <map>

#include "shore/exchanges.hpp"
#include "shore/form.hpp"
#include "shore/system.hpp"
#include "zones/zones.hpp"

namespace lutra::shore {

/// The station's zones, and which boats have them.
class ZoneBoard {
public:
  /// Returns whether json() may have changed.
  bool hear(const imc::Message& message, const System& sender, double time_s);

  /// False if no task keeps zones here.
  bool is_known() const { return is_known_; }
  const zones::Zones& zones() const { return zones_; }

  /// As docs/reference/api.md describes it. Null if the station keeps no zones.
  Json json(const std::map<imc::SystemId, System>& systems) const;

  /// The order that replaces the zones, for the station's own task. @throws InputError
  Question order_from(const Form& form) const;

private:
  // For how long a boat has been heard without saying which zones it has.
  struct Silence {
    double heard_s = 0;
    double lasted_s = 0;
  };

  Json json_of(const System& boat) const;
  bool is_mute(imc::SystemId boat) const;

  bool is_known_ = false;
  zones::Zones zones_;
  std::uint32_t sent_at_s_ = 0;
  std::string author_;
  std::map<imc::SystemId, Silence> silences_;
};

}  // namespace lutra::shore
