#include "hunt/census_ledger.hpp"

#include <algorithm>

#include "imc/codec.hpp"
#include "imc/positions.hpp"
#include "storage/damage.hpp"
#include "storage/file.hpp"
#include "study/tag.hpp"

namespace lutra::hunt {
namespace {

// A record from the future would hold against all true ones until its time came.
constexpr double clock_slack_s = 60;

bool makes_sense(const imc::CensusFinding& finding, double time_s) {
  constexpr std::size_t longest_name = 40;
  return finding.tag.size() <= longest_name && study::to_tag(finding.tag) &&
         std::max({finding.heard_at, finding.located_at, finding.given_up_at}) < time_s + clock_slack_s &&
         imc::position_of(finding).is_valid() && Position{finding.heard_lat, finding.heard_lon}.is_valid() &&
         finding.sigma >= 0 && finding.heard_sigma >= 0 && std::isfinite(finding.sigma + finding.heard_sigma);
}

bool makes_sense(const imc::CensusStop& stop, double time_s) {
  return stop.began_at < time_s + clock_slack_s - stop.lasted && imc::position_of(stop).is_valid() && stop.range > 0 &&
         stop.interval > 0;
}

}  // namespace

bool CensusLedger::merge(const imc::Any& record, double time_s) {
  if (const auto* finding = record.as<imc::CensusFinding>())
    return makes_sense(*finding, time_s) && merge_finding(*finding);
  const auto* stop = record.as<imc::CensusStop>();
  return stop != nullptr && makes_sense(*stop, time_s) && merge_stop(*stop);
}

bool CensusLedger::merge_finding(const imc::CensusFinding& heard) {
  using Finding = imc::CensusFinding;
  const auto [entry, is_new] = findings_.try_emplace(heard.tag, heard);
  if (findings_.size() > most_findings) {
    const auto oldest = std::ranges::min_element(findings_, {}, [](const auto& each) { return each.second.heard_at; });
    const bool stays = oldest != entry;
    findings_.erase(oldest);
    return stays;
  }
  Finding& own = entry->second;
  bool is_news = is_new;
  const auto take_if_later = [&](const auto& rank, auto... members) {
    if (rank(heard) <= rank(own)) return;
    ((own.*members = heard.*members), ...);
    is_news = true;
  };
  take_if_later([](const Finding& each) { return std::pair{each.heard_at, -each.heard_sigma}; }, &Finding::heard_at,
                &Finding::heard_lat, &Finding::heard_lon, &Finding::heard_sigma);
  take_if_later([](const Finding& each) { return std::tuple{each.located_at, each.fixes, -each.sigma}; },
                &Finding::located_at, &Finding::lat, &Finding::lon, &Finding::sigma, &Finding::fixes);
  take_if_later([](const Finding& each) { return std::pair{each.given_up_at, each.failures}; }, &Finding::given_up_at,
                &Finding::failures);
  return is_news;
}

bool CensusLedger::merge_stop(const imc::CensusStop& heard) {
  const auto [entry, is_new] = stops_.try_emplace({heard.began_at, heard.boat}, heard);
  if (stops_.size() > most_stops) {
    const bool stays = stops_.begin() != entry;
    stops_.erase(stops_.begin());
    return stays;
  }
  if (heard.lasted <= entry->second.lasted) return is_new;
  entry->second = heard;
  return true;
}

const imc::CensusFinding* CensusLedger::find(const std::string& tag) const {
  const auto found = findings_.find(tag);
  return found != findings_.end() ? &found->second : nullptr;
}

std::vector<imc::Any> CensusLedger::records() const {
  std::vector<imc::Any> all;
  all.reserve(findings_.size() + stops_.size());
  for (const auto& [tag, finding] : findings_) all.emplace_back(finding);
  for (const auto& [key, stop] : stops_) all.emplace_back(stop);
  return all;
}

std::vector<imc::Any> LedgerCursor::next(const CensusLedger& ledger, double began_s, std::uint16_t boat) {
  constexpr std::size_t stops_each_time = 2;
  constexpr std::size_t starting_places = 3;
  std::vector<imc::Any> records;
  const auto is_recent = [&](const auto& each) { return each.second.heard_at + 1.0 >= began_s; };
  const auto& findings = ledger.findings();
  auto finding = std::find_if(findings.upper_bound(tag_), findings.end(), is_recent);
  if (finding == findings.end()) finding = std::ranges::find_if(findings, is_recent);
  if (finding != findings.end()) {
    tag_ = finding->first;
    records.emplace_back(finding->second);
  }
  const auto first = ledger.stops().lower_bound({static_cast<std::uint32_t>(began_s), 0});
  const auto count = static_cast<std::size_t>(std::distance(first, ledger.stops().end()));
  for (std::size_t i = 0; i < std::min(stops_each_time, count); ++i) {
    turn_ = (turn_ + 1) % count;
    const std::size_t index = (turn_ + boat % starting_places * count / starting_places) % count;
    records.emplace_back(std::next(first, static_cast<std::ptrdiff_t>(index))->second);
  }
  return records;
}

// Each packet has its own checksum, so damage costs only the records that it hits. The fleet repeats those.
std::vector<imc::Any> read_census_file(const std::filesystem::path& file) {
  constexpr std::size_t most_bytes = 1 << 20;
  const std::string contents = storage::read_stored_bytes(file, most_bytes).value_or("");
  std::vector<imc::Any> records;
  imc::FrameScanner scanner{as_bytes(contents)};
  while (const auto frame = scanner.next()) records.push_back(imc::decode(*frame).body);
  return records;
}

void write_census_file(const std::filesystem::path& file, const std::vector<imc::Any>& records) {
  Bytes packets;
  for (const imc::Any& record : records) imc::encode({.body = record}, packets);
  storage::replace_file(file, packets);
}

}  // namespace lutra::hunt
