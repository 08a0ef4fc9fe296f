#pragma once

#include <optional>

#include "hunt/census_ledger.hpp"
#include "imc/msg/hunt_order.hpp"
#include "shore/json.hpp"
#include "study/tag_sheet.hpp"

namespace lutra::shore {

/// The latest census as the station knows it, also after it has ended: its order, the tags and the stops.
class CensusBoard {
public:
  /// What a message has changed.
  struct News {
    bool tags = false;
    bool stops = false;
  };

  /// Takes a HuntOrder that holds a Census, a CensusFinding or a CensusStop, and ignores all else.
  News hear(const imc::Any& body, double time_s);

  /// As docs/reference/api.md describes them; null if no census is known. @{
  Json json(const study::TagSheet& sheet) const;
  Json stops_json() const;
  /// @}

  /// All that there is to store, to be heard again after a restart. Empty if nothing has changed, unless `always`.
  std::vector<imc::Any> take_records(bool always);

private:
  bool hear_order(const imc::HuntOrder& heard, double time_s);

  std::optional<imc::HuntOrder> order_;
  hunt::CensusLedger ledger_;
  bool is_unsaved_ = false;
};

}  // namespace lutra::shore
