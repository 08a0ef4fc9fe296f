#include "hunt/census_tally.hpp"

#include <fmt/format.h>

#include "hunt/census_findings.hpp"

namespace lutra::hunt {
namespace {

// After this long a fish may be anywhere, and is left to the search.
constexpr double cold_after_s = 1800;

}  // namespace

void CensusTally::hear(const study::Tag& tag, const TagHearing& hearing) {
  constexpr std::size_t most_each = 30;
  constexpr std::size_t most_tags = 512;
  if (hearing.time_s < time_s - cold_after_s) return;
  std::vector<TagHearing>& kept = hearings_[tag.name()];
  // A detection may come twice, by two ways, and so may its echo.
  const auto is_same = [&](const TagHearing& old) {
    return old.boat == hearing.boat && std::abs(old.time_s - hearing.time_s) < 1;
  };
  if (std::ranges::any_of(kept, is_same)) return;
  kept.insert(std::ranges::upper_bound(kept, hearing.time_s, {}, &TagHearing::time_s), hearing);
  if (kept.size() > most_each) kept.erase(kept.begin());
  if (hearings_.size() > most_tags)
    hearings_.erase(
        std::ranges::min_element(hearings_, {}, [](const auto& each) { return each.second.back().time_s; }));
}

void CensusTally::hear(const imc::TagEstimate& estimate, double sent_s) {
  if (!(sent_s >= began_s - 1 && sent_s < time_s + 60)) return;
  const imc::CensusFinding* known = ledger_.find(estimate.tag);
  const imc::CensusFinding before = known != nullptr ? *known : imc::CensusFinding{};
  const imc::CensusFinding after = with_estimate(before, estimate, sent_s, since_s());
  const auto stage = [&](const imc::CensusFinding& finding) {
    return std::tuple{finding.heard_at >= std::max(since_s(), time_s - cold_after_s), has_fix(finding),
                      is_settled(finding, since_s())};
  };
  if (!ledger_.merge(after, time_s) || stage(after) == stage(before)) return;
  news_.emplace_back(after);
  if (is_settled(after, since_s()) && !is_settled(before, since_s()) && wants(after.tag))
    lines_.push_back(fmt::format("tag {} is located at {:.5f}, {:.5f}, with a sigma of {:.0f} m", after.tag,
                                 degrees(after.lat), degrees(after.lon), after.sigma));
}

void CensusTally::add(const imc::CensusStop& stop) {
  if (ledger_.merge(stop, time_s)) news_.emplace_back(stop);
}

void CensusTally::give_up(const std::string& tag) {
  if (const imc::CensusFinding* finding = ledger_.find(tag))
    ledger_.merge(with_failure(*finding, time_s, began_s), time_s);
  lines_.push_back(fmt::format("tag {} cannot be located well now, and is left for later", tag));
  repeat(tag);
}

void CensusTally::repeat(const std::string& tag) {
  if (const imc::CensusFinding* finding = ledger_.find(tag)) news_.emplace_back(*finding);
}

bool CensusTally::wants(const std::string& tag) const {
  const auto named = study::to_tag(tag);
  return named && terms.tags.has(*named, sheet_);
}

bool CensusTally::expects(const study::Tag& tag) const {
  return terms.tags.is_any() ? sheet_.find(tag) != nullptr : terms.tags.has(tag, sheet_);
}

bool CensusTally::is_done_with(const std::string& tag) const {
  const imc::CensusFinding* finding = ledger_.find(tag);
  return finding != nullptr &&
         (is_settled(*finding, since_s()) || (finding->given_up_at >= began_s && is_given_up(*finding, time_s)));
}

std::vector<const imc::CensusFinding*> CensusTally::open_tags() const {
  std::vector<const imc::CensusFinding*> open;
  for (const auto& [tag, finding] : ledger_.findings()) {
    if (finding.heard_at >= std::max(began_s - 1, time_s - cold_after_s) && !is_done_with(tag) && wants(tag))
      open.push_back(&finding);
  }
  return open;
}

TagGuess CensusTally::guess(const HuntContext& context, const imc::CensusFinding& finding) const {
  const auto heard = hearings_.find(finding.tag);
  return {context, finding, heard != hearings_.end() ? heard->second : std::vector<TagHearing>{}, ledger_, time_s};
}

}  // namespace lutra::hunt
