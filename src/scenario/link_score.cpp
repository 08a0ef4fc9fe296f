#include "scenario/link_score.hpp"

#include "imc/codec.hpp"
#include "imc/msg/abort.hpp"
#include "imc/msg/compressed_image.hpp"
#include "imc/msg/state_report.hpp"
#include "imc/msg/tbr_fish_tag.hpp"

namespace lutra::scenario {
namespace {

// Enough for some hours of a boat's traffic. More would show up in the figure memory_growth.
constexpr std::size_t most_remembered = 20'000;

// An urgent message that never arrived counts as having taken this long.
constexpr double never_ms = 1e6;

std::size_t identity_of(const imc::Message& message) {
  return std::hash<std::string_view>{}(as_text(imc::encode(message)));
}

std::optional<link::PeerSettings> peer_in(const VesselInfo& system, imc::SystemId id) {
  for (link::PeerSettings& peer : link::read_peers(system.config)) {
    if (peer.id == id) return std::move(peer);
  }
  return std::nullopt;
}

}  // namespace

const Names& LinkScore::figure_names() {
  static const Names names{"urgent_p99_ms", "urgent_count",  "duplicates",    "starved_types",        "aging_types",
                           "pictures",      "picture_gap_s", "state_reports", "detections_not_ashore"};
  return names;
}

LinkScore::LinkScore(const world::Scheduler& scheduler, const VesselInfo& vessel, const VesselInfo& shore)
    : scheduler_{scheduler}, vessel_id_{vessel.id}, shore_id_{shore.id} {
  const auto to_shore = peer_in(vessel, shore.id);
  const auto from_vessel = peer_in(shore, vessel.id);
  if (!to_shore || !from_vessel)
    throw InputError{"{} and {} must each have a [Link Peer] for the other", vessel.name, shore.name};
  for (const std::uint16_t type : from_vessel->subscriptions) {
    const link::SendRule rule = to_shore->rules.for_type(type, false);
    if (!rule.ages || !rule.is_sent || rule.priority == 0) continue;
    // Allow the time for its priority to age to 99, one period of its rate limit, and 30 s for other types at 99.
    const double aging_s = std::max(0.0, 60 * (99.0 / rule.priority - 1));
    patience_[type] = from_seconds(aging_s + (rule.rate_hz > 0 ? 1 / rule.rate_hz : 0) + 30);
  }
}

void LinkScore::set_radio(bool is_on) {
  time_on_ = time_on();
  switched_at_ = scheduler_.elapsed();
  is_on_ = is_on;
}

void LinkScore::hear_aboard(const imc::Message& message) {
  if (!message.origin.is_local()) return;
  const std::uint16_t type = message.body.id();
  if (type == imc::Abort::message_id && message.header.destination == shore_id_ && is_on_)
    urgent_under_way_[identity_of(message)] = scheduler_.elapsed();
  if (type == imc::TBRFishTag::message_id) detections_under_way_.insert(identity_of(message));
  if (patience_.contains(type)) {
    waiting_since_.try_emplace(type, time_on());
    aging_.insert(type);
  }
}

bool LinkScore::is_starved(std::uint16_t type) const {
  return waiting_since_.contains(type) && time_on() - waiting_since_.at(type) > patience_.at(type);
}

void LinkScore::hear_ashore(const imc::Message& message) {
  if (message.header.source != vessel_id_ || !message.origin.is_authenticated) return;
  const std::size_t identity = identity_of(message);
  if (!arrived_.insert(arrival_order_.emplace_back(identity)).second) ++figures_["duplicates"];
  if (arrival_order_.size() > most_remembered) {
    arrived_.erase(arrival_order_.front());
    arrival_order_.pop_front();
  }
  if (const auto sent = urgent_under_way_.extract(identity))
    urgent_ms_.push_back(1e3 * to_seconds(scheduler_.elapsed() - sent.mapped()));
  detections_under_way_.erase(identity);

  const std::uint16_t type = message.body.id();
  if (is_starved(type)) starved_.insert(type);
  waiting_since_.erase(type);
  if (type == imc::StateReport::message_id) ++figures_["state_reports"];
  if (type != imc::CompressedImage::message_id) return;
  ++figures_["pictures"];
  figures_["picture_gap_s"] =
      std::max(figures_["picture_gap_s"], to_seconds(time_on() - last_picture_.value_or(time_on())));
  last_picture_ = time_on();
}

Figures LinkScore::figures(double unpublished) const {
  Figures figures = figures_;
  figures["detections_not_ashore"] = unpublished + static_cast<double>(detections_under_way_.size());
  figures["aging_types"] = static_cast<double>(aging_.size());
  figures["starved_types"] = static_cast<double>(
      std::ranges::count_if(aging_, [&](std::uint16_t type) { return starved_.contains(type) || is_starved(type); }));
  std::vector<double> delays_ms = urgent_ms_;
  delays_ms.insert(delays_ms.end(), urgent_under_way_.size(), never_ms);
  if (delays_ms.empty()) return figures;
  std::ranges::sort(delays_ms);
  figures["urgent_count"] = static_cast<double>(delays_ms.size());
  figures["urgent_p99_ms"] = delays_ms[(99 * delays_ms.size() + 99) / 100 - 1];
  return figures;
}

}  // namespace lutra::scenario
