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

bool CensusBoard::follow(const std::vector<hunt::Roster::FleetHunt>& hunts) {
  const auto version_of = [](const imc::HuntOrder& order) {
    return std::tuple{order.began_at, order.terms_given_at, order.end_given_at, order.ends_at};
  };
  const auto running = std::ranges::find_if(
      hunts, [](const auto& each) { return each.has_boats() && hunt::is_census(each.order.hunt); });
  if (running == hunts.end() || (order_ && version_of(*order_) == version_of(running->order))) return false;
  order_ = running->order;
  return is_unsaved_ = true;
}

bool CensusBoard::hear(const imc::Any& record, double time_s) {
  if (!ledger_.merge(record, time_s)) return false;
  return is_unsaved_ = true;
}

void CensusBoard::restore(const std::vector<imc::Any>& records) {
  for (const imc::Any& record : records) {
    const auto* order = record.as<imc::HuntOrder>();
    if (!order_ && order != nullptr && hunt::is_census(order->hunt) && hunt::is_sound(*order)) order_ = *order;
    // Their times were checked when they came, and the clock may have gone back since.
    ledger_.merge(record, HUGE_VAL);
  }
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
