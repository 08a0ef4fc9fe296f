#include "shore/agreement_json.hpp"

#include <nlohmann/json.hpp>

#include "agreement/comparison.hpp"
#include "imc/reflection.hpp"

namespace lutra::shore {

Json agreement_json(const imc::Agreement& row) {
  using agreement::Part;
  Json digests = Json::object();
  Json differing = Json::array();
  for (const auto& [name, part, digest] : {std::tuple{"chart", Part::chart, row.chart},
                                           {"sheet", Part::sheet, row.sheet},
                                           {"zones", Part::zones, row.zones},
                                           {"configuration", Part::configuration, row.configuration}}) {
    digests[name] = (row.unreadable & part) != 0 ? "unreadable" : agreement::digest_text(digest);
    if ((row.differing & part) != 0) differing.push_back(name);
  }
  return {{"system", row.system},
          {"name", row.name},
          {"verdict", imc::value_name(row, "verdict")},
          {"in_touch", row.in_touch == imc::Boolean::true_},
          {"detail", row.detail},
          {"release", row.release},
          {"digests", row.configuration != 0 ? digests : Json{}},
          {"differing", differing},
          {"changed_keys", row.changed_keys}};
}

}  // namespace lutra::shore
