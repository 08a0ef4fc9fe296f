#include "shore/census_board.hpp"

#include <nlohmann/json.hpp>

#include "hunt/census_terms.hpp"
#include "imc/positions.hpp"
#include "shore/hunts.hpp"

namespace lutra::shore {
namespace {

Json finding_json(const imc::CensusFinding& finding, double began_s) {
  const bool is_located = finding.located_at >= began_s;
  Json json{{"tag", finding.tag},
            {"state", is_located ? "located" : "heard"},
            {"heard", finding.heard_at},
            {"sigma_m", rounded(is_located ? finding.sigma : finding.heard_sigma, 1)}};
  if (is_located) json["located"] = finding.located_at;
  if (!is_located && finding.given_up_at >= began_s) json["given_up"] = finding.given_up_at;
  return with_position(json, is_located ? imc::position_of(finding) : Position{finding.heard_lat, finding.heard_lon});
}

}  // namespace

CensusBoard::News CensusBoard::hear(const imc::Any& body, double time_s) {
  const auto* order = body.as<imc::HuntOrder>();
  if (!(order != nullptr ? hear_order(*order, time_s) : ledger_.merge(body, time_s))) return {};
  is_unsaved_ = true;
  return {.tags = body.as<imc::CensusStop>() == nullptr, .stops = body.as<imc::CensusFinding>() == nullptr};
}

bool CensusBoard::hear_order(const imc::HuntOrder& heard, double time_s) {
  if (!hunt::is_census(heard.hunt) || !hunt::is_sound(heard)) return false;
  const bool is_same = order_ && hunt::is_same_hunt(*order_, heard, time_s);
  const auto newer = is_same ? hunt::with_news(*order_, heard) : std::optional{heard};
  if (!newer || (!is_same && order_ && heard.began_at < order_->began_at)) return false;
  order_ = newer;
  return true;
}

Json CensusBoard::json(const study::TagSheet& sheet) const {
  constexpr std::size_t most_not_found = 1000;
  if (!order_) return nullptr;
  const imc::Census& census = *order_->hunt.as<imc::Census>();
  const hunt::CensusTags wanted{census.tags};
  const double began_s = std::floor(order_->began_at);
  Json findings = Json::array();
  std::multimap<std::uint32_t, study::Tag> heard;
  for (const auto& [name, finding] : ledger_.findings()) {
    const study::Tag tag = *study::to_tag(name);
    // A station without the boats' sheet cannot tell which tags are on it.
    if (finding.heard_at < began_s || !(wanted.has(tag, sheet) || (wanted.is_sheet() && sheet.empty()))) continue;
    findings.push_back(finding_json(finding, began_s));
    heard.emplace(tag.number, tag);
  }
  std::size_t not_found = 0;
  for (const study::Tag& tag : wanted.expected(sheet)) {
    const auto [first, last] = heard.equal_range(tag.number);
    if (std::any_of(first, last, [&](const auto& each) { return tag.means(each.second); })) continue;
    if (++not_found <= most_not_found) findings.push_back({{"tag", tag.name()}, {"state", "not found"}});
  }
  Json json = terms_json(order_->hunt);
  json.update({{"began", rounded(order_->began_at, 1)},
               {"ends", rounded(order_->ends_at > 0 ? order_->ends_at : NAN, 1)},
               {"fade_s", census.fade > 0 ? census.fade : hunt::CensusTerms::usual_fade_s},
               {"findings", std::move(findings)},
               {"not_found", not_found}});
  return json;
}

Json CensusBoard::stops_json() const {
  if (!order_) return nullptr;
  Json stops = Json::array();
  for (const auto& [key, stop] : ledger_.stops()) {
    if (stop.began_at < std::floor(order_->began_at)) continue;
    stops.push_back({rounded(degrees(stop.lat), 5), rounded(degrees(stop.lon), 5), stop.began_at + stop.lasted,
                     stop.range, rounded(static_cast<double>(stop.lasted) / stop.interval, 1)});
  }
  return stops;
}

std::vector<imc::Any> CensusBoard::take_records(bool always) {
  if (!order_ || (!std::exchange(is_unsaved_, false) && !always)) return {};
  std::vector<imc::Any> records = ledger_.records();
  records.emplace_back(*order_);
  return records;
}

}  // namespace lutra::shore
