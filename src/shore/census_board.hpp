#pragma once

#include <optional>

#include "hunt/census_ledger.hpp"
#include "hunt/roster.hpp"
#include "shore/json.hpp"
#include "study/tag_sheet.hpp"

namespace lutra::shore {

/// The latest census as the station knows it, also after it has ended: its order, the tags and the stops.
class CensusBoard {
public:
  /// Turns to the first of these that is a census with boats in it, if there is one. @return whether that is news.
  bool follow(const std::vector<hunt::Roster::FleetHunt>& hunts);

  /// Takes a CensusFinding or a CensusStop, and ignores all else. @return whether it is news.
  bool hear(const imc::Any& record, double time_s);

  /// Adds what take_records() gave before a restart.
  void restore(const std::vector<imc::Any>& records);

  bool has_census() const { return order_.has_value(); }

  /// As docs/reference/api.md describes them; null if no census is known. @{
  Json json(const study::TagSheet& sheet) const;
  Json stops_json() const;
  /// @}

  /// All that there is to store. Empty if nothing has changed, unless `always`.
  std::vector<imc::Any> take_records(bool always);

private:
  std::optional<imc::HuntOrder> order_;
  hunt::CensusLedger ledger_;
  bool is_unsaved_ = false;
};

}  // namespace lutra::shore
