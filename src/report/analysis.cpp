#include "report/analysis.hpp"

#include <algorithm>
#include <set>

namespace lutra::report {
namespace {

void summarise_fixes(TagSummary& tag) {
  if (tag.fixes.empty()) return;
  std::vector<double> values;
  for (const tracking::Fix& fix : tag.fixes) values.push_back(fix.sigma_m);
  tag.median_sigma_m = quantile(values, 0.5);
  tag.vague_sigma_m = std::max(10.0, 4 * tag.median_sigma_m);
  values.clear();
  for (const tracking::Fix& fix : tag.fixes) {
    if (!tag.is_vague(fix)) values.push_back(fix.velocity_mps.length());
  }
  tag.median_speed_mps = quantile(std::move(values), 0.5);
  if (!tag.facts->is_sync_tag()) tag.stillness = find_stillness(tag.fixes);
}

void summarise_detections(TagSummary& tag, Analysis& analysis) {
  const std::vector<bool> is_isolated = find_isolated(tag.detections, short_interval_s(*tag.facts));
  tag.isolated = std::ranges::count(is_isolated, true);
  tag.is_doubtful = find_doubtful(tag.detections, is_isolated);
  std::set<std::uint32_t> receivers;
  for (std::size_t i = 0; i < tag.detections.size(); ++i) {
    const Heard& heard = tag.detections[i];
    ReceiverSummary& receiver = analysis.receivers.at(heard.receiver);
    ++receiver.detections;
    receiver.times_s.include(heard.time_s);
    analysis.times_s.include(heard.time_s);
    if (receivers.insert(heard.receiver).second) ++receiver.tags;
    if (tag.is_doubtful[i]) {
      ++tag.doubtful;
    } else if (std::isfinite(heard.depth_m)) {
      tag.depths_m.include(heard.depth_m);
    }
  }
  tag.receivers = receivers.size();
}

// The length of the label comes before its letters, so that "Smolt 9" stands before "Smolt 10".
auto order_in_lists(const TagSummary& tag) {
  const int group = !tag.fixes.empty() ? 0 : tag.facts->is_sync_tag() ? 2 : tag.is_false() ? 3 : 1;
  const std::string_view label = tag.facts->label();
  const std::string_view stem = label.substr(0, label.find_last_not_of("0123456789") + 1);
  return std::tuple{group, tag.is_stranger, stem, label.size(), label};
}

}  // namespace

Analysis analyse(Dataset& dataset) {
  std::ranges::sort(dataset.detections, {}, [](const Heard& each) { return std::pair{each.tag, each.time_s}; });
  std::ranges::sort(dataset.fixes, {}, [](const tracking::Fix& each) { return std::pair{each.tag, each.time_s}; });
  Analysis analysis{.receivers = std::vector<ReceiverSummary>(dataset.receivers.size())};
  for (std::uint32_t index = 0; index < dataset.tags.size(); ++index) {
    const TagFacts& facts = dataset.tags[index];
    TagSummary tag{.facts = &facts,
                   .detections = std::ranges::equal_range(dataset.detections, index, {}, &Heard::tag),
                   .fixes = std::ranges::equal_range(dataset.fixes, tracking::TagId{index}, {}, &tracking::Fix::tag),
                   .is_stranger = dataset.has_tag_sheet && !facts.is_in_sheet && !facts.is_sync_tag()};
    if (tag.detections.empty()) continue;
    summarise_detections(tag, analysis);
    // Two receivers may hear one collision alike, and the fix that this gives is of no fish.
    if (tag.is_false()) tag.fixes = {};
    summarise_fixes(tag);
    analysis.tracks += tag.fixes.empty() ? 0 : 1;
    analysis.tags.push_back(std::move(tag));
  }
  std::vector<double> sigmas_m;
  sigmas_m.reserve(dataset.fixes.size());
  for (const tracking::Fix& fix : dataset.fixes) sigmas_m.push_back(fix.sigma_m);
  analysis.median_sigma_m = quantile(std::move(sigmas_m), 0.5);
  std::ranges::stable_sort(analysis.tags, {}, order_in_lists);
  for (std::size_t i = 0; i < analysis.tags.size(); ++i) analysis.tags[i].number = i + 1;
  return analysis;
}

}  // namespace lutra::report
