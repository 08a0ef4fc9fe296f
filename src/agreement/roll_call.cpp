#include "agreement/roll_call.hpp"

#include <algorithm>

#include "imc/msg/version_info.hpp"

namespace lutra::agreement {
namespace {

using Verdict = imc::Agreement::Verdict;

constexpr std::size_t longest_release = 40;
constexpr std::size_t longest_keys = 300;

// The last release without digests, whose number lacks the digest of its sources.
constexpr std::string_view release_without_digests = "0.1.0";

// Keeps `now`, and tells whether it differs from what was kept.
template <class Body>
bool take_if_new(std::optional<Body>& kept, const Body& now) {
  const bool is_new = !kept || !is_same(*kept, now);
  kept = now;
  return is_new;
}

imc::Boolean boolean(bool value) { return static_cast<imc::Boolean>(value); }

void judge(imc::Agreement& row, const Difference& difference, const std::string& agreeing) {
  row.differing = difference.parts;
  row.verdict = difference.parts == 0 ? Verdict::agrees : Verdict::disagrees;
  row.detail =
      difference.parts == 0 ? agreeing : fmt::format("{} disagrees: {}", row.name, join(difference.causes, "; "));
}

std::string agreeing(const std::string& station, const std::string& release, const std::string& stations_release) {
  return fmt::format("agrees with {}{}", station,
                     release == stations_release ? "" : ", whose release is " + stations_release);
}

}  // namespace

RollCall::RollCall(Member own, bool is_from_fleet, const std::vector<Member>& peers, imc::Outlet outlet)
    : own_{std::move(own)}, is_from_fleet_{is_from_fleet}, outlet_{std::move(outlet)} {
  for (const Member& member : peers) {
    // Boats that are linked to each other leave the comparing to their station.
    if (member.id != own_.id && (member.is_station || !is_boat(own_.id))) peers_.push_back({member});
  }
}

RollCall::Peer* RollCall::find(imc::SystemId id) {
  const auto found = std::ranges::find(peers_, id, &Peer::id);
  return found != peers_.end() ? &*found : nullptr;
}

void RollCall::set_held(const imc::HeldDigests& held) { has_news_ |= take_if_new(held_, held); }

void RollCall::set_link(imc::SystemId peer_id, bool is_up, bool is_mesh, Instant now) {
  Peer* peer = find(peer_id);
  if (peer == nullptr) return;
  peer->is_mesh = is_mesh;
  if (std::exchange(peer->is_up, is_up) == is_up) return;
  has_news_ = true;
  if (is_up) await(*peer, now);
}

void RollCall::await(Peer& peer, Instant now) {
  has_news_ = true;
  peer.heard_at = now;
  peer.reminders = 0;
  peer.told_held.reset();
  if (!peer.is_station || is_boat(own_.id)) peer.awaited_since = now;
}

void RollCall::hear(const imc::Message& message, Instant now) {
  Peer* peer = message.origin.is_authenticated ? find(message.header.source) : nullptr;
  if (peer == nullptr) return;
  const auto* held = message.body.as<imc::HeldDigests>();
  const auto* expected = message.body.as<imc::ExpectedDigests>();
  const auto* version = message.body.as<imc::VersionInfo>();
  if (held != nullptr && !peer->is_station) {
    peer->held = *held;
    peer->held->release = one_line(held->release.substr(0, longest_release));
    peer->held->changed_keys = one_line(held->changed_keys.substr(0, longest_keys));
    if (held->asks == imc::Boolean::true_) peer->told_expected.reset();
  } else if (expected != nullptr && peer->is_station) {
    peer->expected = *expected;
    peer->expected->release = one_line(expected->release.substr(0, longest_release));
    if (expected->asks == imc::Boolean::true_) peer->told_held.reset();
  } else {
    if (version != nullptr && version->op == imc::VersionInfo::Op::reply && peer->awaited_since)
      peer->release = one_line(version->version.substr(0, longest_release));
    return;
  }
  peer->is_up = has_news_ = true;
  peer->sends_none = false;
  peer->awaited_since.reset();
  peer->heard_at = now;
}

bool RollCall::step(Instant now) {
  for (Peer& peer : peers_) {
    if (!peer.is_up || !held_) continue;
    const bool listens = !peer.is_station || is_boat(own_.id);
    if (listens && !peer.awaited_since && now - peer.heard_at > recheck_period * (peer.is_mesh ? 6 : 1))
      await(peer, now);
    if (peer.awaited_since) remind(peer, now);
  }
  for (Peer& peer : peers_) {
    if (has_news_ && peer.is_up && held_) tell(peer);
  }
  return std::exchange(has_news_, false);
}

// A station gives the peer time to speak first, then asks for its digests, and then for its release.
void RollCall::remind(Peer& peer, Instant now) {
  const Duration turn = peer.is_mesh ? 60s : 4s;
  const Duration waited = now - *peer.awaited_since;
  if (peer.reminders == 0 && waited >= turn) {
    ++peer.reminders;
    peer.release.clear();
    if (!peer.is_station) {
      imc::ExpectedDigests question = peer.told_expected.emplace(expect_of(peer));
      question.asks = imc::Boolean::true_;
      outlet_.send(question, {.to = peer.id});
    }
  }
  if (peer.reminders == 1 && waited >= 2 * turn) {
    ++peer.reminders;
    outlet_.send(imc::VersionInfo{imc::VersionInfo::Op::query}, {.to = peer.id});
  }
  // A newer release may only be slow, so it gets a further minute.
  if (peer.reminders < 2 || (peer.release != release_without_digests && waited < 2 * turn + 60s)) return;
  peer.held.reset();
  peer.expected.reset();
  peer.sends_none = !peer.release.empty();
  has_news_ = true;
  peer.awaited_since.reset();
  peer.heard_at = now;
  if (!peer.sends_none) await(peer, now);
}

void RollCall::tell(Peer& peer) {
  if (peer.is_station) {
    if (!take_if_new(peer.told_held, *held_)) return;
    imc::HeldDigests held = *held_;
    held.asks = boolean(peer.awaited_since.has_value());
    outlet_.send(held, {.to = peer.id});
  } else if (is_boat(peer.id) && peer.held) {
    imc::ExpectedDigests expected = expect_of(peer);
    if (!take_if_new(peer.told_expected, expected)) return;
    // It replaces a question that may still be waiting in the link.
    expected.asks = boolean(peer.awaited_since.has_value());
    outlet_.send(expected, {.to = peer.id});
  }
}

imc::ExpectedDigests RollCall::expect_of(const Peer& peer) const {
  // A node of the mesh needs no chart, sheet or zones.
  if (!is_boat(peer.id)) {
    return {.release = held_->release,
            .configuration = peer.configuration,
            .compared = peer.configuration != 0 ? std::uint8_t{Part::configuration} : std::uint8_t{}};
  }
  std::vector<const imc::HeldDigests*> others;
  for (const Peer& other : peers_) {
    if (&other != &peer && is_boat(other.id) && other.is_up && other.held) others.push_back(&*other.held);
  }
  return expect_of_boat(*held_, peer.held ? &*peer.held : nullptr, others, peer.configuration);
}

std::vector<imc::Agreement> RollCall::table() const {
  std::vector rows{own_row()};
  for (const Peer& peer : peers_) {
    if (!peer.is_station) rows.push_back(row_of(peer));
  }
  return rows;
}

imc::Agreement RollCall::own_row() const {
  const bool has_station = std::ranges::any_of(peers_, &Peer::is_station);
  imc::Agreement row{own_.id, own_.name, Verdict::alone, imc::Boolean::true_};
  if (held_) put_held(row, *held_);
  if (!is_boat(own_.id) && held_) {
    // A station is the measure, so only its own files can differ from it.
    const std::uint8_t compared = is_from_fleet_ ? all_parts : all_parts & ~Part::configuration;
    const Difference difference =
        compare(*held_, {"", held_->chart, held_->sheet, held_->zones, held_->configuration, compared}, own_.name);
    if (difference.parts != 0) judge(row, difference, "");
  }
  if (!is_boat(own_.id) || !has_station) return row;

  // Of several stations, those in touch count first, and of those the worst verdict.
  std::vector<imc::Agreement> rows;
  rows.reserve(peers_.size());
  for (const Peer& station : peers_) rows.push_back(row_against(station));
  return std::ranges::max(rows, {}, [](const imc::Agreement& each) {
    const bool is_in_touch = each.in_touch == imc::Boolean::true_;
    return std::tuple{is_in_touch, each.verdict == Verdict::disagrees,
                      (each.verdict == Verdict::unknown) == is_in_touch, each.verdict == Verdict::agrees};
  });
}

imc::Agreement RollCall::row_against(const Peer& station) const {
  imc::Agreement row{own_.id, own_.name, Verdict::unknown, boolean(station.is_up)};
  if (held_) put_held(row, *held_);
  if (held_ && station.expected) {
    judge(row, compare(*held_, *station.expected, station.name),
          agreeing(station.name, held_->release, station.expected->release));
  } else if (station.sends_none) {
    row.verdict = Verdict::no_digests;
    row.detail = fmt::format("not compared: {}, of release {}, sends no digests", station.name, station.release);
  } else {
    row.detail = !held_          ? "its files are being read"
                 : station.is_up ? fmt::format("waiting for the digests of {}", station.name)
                                 : "not compared: no link to " + station.name;
  }
  return row;
}

imc::Agreement RollCall::row_of(const Peer& peer) const {
  imc::Agreement row{peer.id, peer.name, Verdict::unknown, boolean(peer.is_up)};
  if (held_ && peer.held) {
    put_held(row, *peer.held);
    judge(row, compare(*peer.held, expect_of(peer), own_.name), agreeing(own_.name, row.release, held_->release));
  } else if (peer.sends_none) {
    row.verdict = Verdict::no_digests;
    row.release = peer.release;
    row.detail = "sends no digests";
  } else {
    row.detail = peer.is_up ? "has not answered yet" : "has not been heard";
  }
  return row;
}

}  // namespace lutra::agreement
