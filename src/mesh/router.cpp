#include "mesh/router.hpp"

#include <cmath>
#include <utility>

#include "imc/msg/mesh_neighbour.hpp"
#include "link/wire.hpp"

namespace lutra::mesh {
namespace {

constexpr Duration tick_period = 125ms;

bool has_moved(const std::optional<Position>& from, const std::optional<Position>& to) {
  constexpr double worth_telling_m = 15;
  return to && (!from || (*from != *to && distance_m(*from, *to) > worth_telling_m));
}

}  // namespace

Router::Router(const Settings& settings, Hooks hooks, const Random& random, Instant now)
    : settings_{settings},
      hooks_{std::move(hooks)},
      context_{
          settings.id,
          now,
          random,
          hooks_.secure_random,
          [this](NodeId to, Signal signal, Duration spread) { transmit_queue_.add(to, std::move(signal), spread); },
          [this] { trigger_beacon(); }},
      neighbours_{context_,
                  {[this](NodeId) {
                     has_new_neighbour_ = true;
                     trigger_beacon();
                   },
                   [this](NodeId neighbour) { routing_->lose(neighbour); },
                   [this](NodeId neighbour) { return routing_->relies_on(neighbour); }}},
      routing_{settings.floods ? make_flooding(context_, settings.preferred_gateway)
                               : make_distance_vector(context_, neighbours_, settings.preferred_gateway)},
      transmit_queue_{context_, neighbours_, *routing_, hooks_.transmit},
      packet_number_{static_cast<std::uint16_t>(hooks_.secure_random())},
      tick_at_{context_.between({}, tick_period)},
      beacon_at_{context_.between(20ms, 300ms)},
      last_beacon_at_{now - 1s},
      last_report_at_{context_.between({}, 2s)} {}

void Router::send(Packet packet) {
  const auto way = way_out();
  if (packet.destination == settings_.shore) {
    if (context_.is_gateway) return hooks_.deliver(packet);
    packet.destination = way ? way->gateway : nobody;
    return queue(packet, FrameType::ashore);
  }
  if (packet.destination == settings_.id) return hooks_.deliver(packet);
  if (!settings_.goes_through_gateway || !way || way->hops == 0 || routing_->knows(packet.destination))
    return queue(packet, FrameType::direct);
  Packet wrapped{packet.source, way->gateway, packet.priority};
  link::put_fixed(wrapped.bytes, packet.destination, sizeof(NodeId));
  append(wrapped.bytes, packet.bytes);
  queue(wrapped, FrameType::onward);
}

void Router::queue(const Packet& packet, FrameType kind) {
  const std::vector<Fragment> fragments = cut(packet, kind, ++packet_number_);
  if (fragments.empty()) ++counts_.dropped;
  for (const Fragment& fragment : fragments) {
    if (routing_->floods()) duplicates_.is_new(fragment.identity());
    transmit_queue_.add(fragment, packet.source == settings_.id);
  }
}

void Router::tell_neighbours(ByteView notice) {
  if (notice.size() <= HealerNotice::most_bytes)
    transmit_queue_.add(everyone, HealerNotice{{notice.begin(), notice.end()}}, 200ms);
}

void Router::receive(ByteView frame) {
  try {
    kind_of(frame) == FrameType::signal ? hear_signal(frame) : hear_fragment(Fragment::read(frame));
  } catch (const InputError&) {
    ++counts_.refused;
  }
}

void Router::hear_signal(ByteView frame) {
  const auto heard = neighbours_.hear(frame);
  if (!heard) return;
  const auto& [from, signal] = *heard;
  routing_->hear(from, signal);
  if (const auto* notice = std::get_if<HealerNotice>(&signal)) hooks_.on_notice(from, notice->bytes);
  const auto* report = std::get_if<PositionReport>(&signal);
  const auto way = way_out();
  // The healers' election needs the gateway's position, so report it soon to a neighbour that lacks it.
  if (report != nullptr && !report->gateway_position && gateway_position_.second) has_new_neighbour_ = true;
  if (report == nullptr || !way || report->gateway != way->gateway || !report->gateway_position) return;
  if (from == way->next_hop || gateway_position_.first != way->gateway)
    gateway_position_ = {way->gateway, report->gateway_position};
}

void Router::hear_fragment(Fragment fragment) {
  const bool is_for_us =
      fragment.destination == settings_.id && (fragment.kind == FrameType::direct || context_.is_gateway);
  if (is_for_us) return arrive(fragment);
  // A relay drops retransmitted duplicates. But after a change of route a fragment may pass the same relay twice, and
  // must then go on. It has made more hops by then, so the hop count is part of its identity, except when flooding.
  const std::uint64_t hop_mark = routing_->floods() ? 0 : Random{static_cast<std::uint64_t>(fragment.hops)}.next();
  if (is_duplicate(fragment.identity() ^ hop_mark)) return;
  if (++fragment.hops < max_hops) return transmit_queue_.add(std::move(fragment), false);
  ++counts_.dropped;
}

bool Router::is_duplicate(std::uint64_t identity) {
  const bool is_new = duplicates_.is_new(identity);
  if (!is_new) ++counts_.repeats;
  return !is_new;
}

void Router::arrive(const Fragment& fragment) {
  if (is_duplicate(fragment.identity())) return;
  ++counts_.received;
  auto packet = assembler_.add(fragment, context_.now);
  if (!packet) return;
  if (fragment.kind == FrameType::ashore) packet->destination = settings_.shore;
  if (fragment.kind != FrameType::onward) return hooks_.deliver(*packet);
  if (packet->bytes.size() <= sizeof(NodeId)) return;
  packet->destination = link::Reader{packet->bytes}.fixed<NodeId>();
  packet->bytes.erase(packet->bytes.begin(), packet->bytes.begin() + sizeof(NodeId));
  send(*std::move(packet));
}

// Sends a beacon soon, and then more at growing intervals, since any one of them may be lost.
void Router::trigger_beacon() {
  beacon_at_ = std::min(beacon_at_, std::max(context_.between(10ms, 70ms), last_beacon_at_ + 200ms));
  beacon_pause_ = 500ms;
}

void Router::send_beacons() {
  const std::vector<Advert> adverts = routing_->adverts();
  std::size_t sent = 0;
  do {
    Beacon beacon = neighbours_.next_beacon();
    while (sent < adverts.size() && beacon.adverts.size() < Beacon::most_adverts)
      beacon.adverts.push_back(adverts[sent++]);
    transmit_queue_.add(everyone, std::move(beacon), {});
  } while (sent < adverts.size());
  last_beacon_at_ = context_.now;
  beacon_at_ = context_.between(beacon_pause_ * 9 / 10, beacon_pause_ * 11 / 10);
  beacon_pause_ = std::min(3 * beacon_pause_, Neighbourhood::beacon_period);
}

void Router::report_position() {
  const Duration since = context_.now - last_report_at_;
  if (context_.is_gateway) gateway_position_ = {settings_.id, position_};
  const PositionReport report{position_, gateway_position_.first, gateway_position_.second};
  if (since < 3s || (!report.own && !report.gateway_position)) return;
  if (since < (report.gateway_position || !way_out() ? 20s : 6s) && !has_new_neighbour_ &&
      !has_moved(last_report_.own, report.own) && !has_moved(last_report_.gateway_position, report.gateway_position))
    return;
  has_new_neighbour_ = false;
  last_report_ = report;
  last_report_at_ = context_.now;
  transmit_queue_.add(everyone, report, 500ms);
}

Instant Router::poll() {
  if (context_.now >= tick_at_) {
    tick_at_ = context_.now + tick_period;
    neighbours_.tick();
    routing_->tick();
    report_position();
    for (const Fragment& fragment : transmit_queue_.take_stranded()) arrive(fragment);
  }
  if (context_.now >= beacon_at_) send_beacons();
  return std::min({transmit_queue_.poll(), tick_at_, beacon_at_});
}

imc::MeshStatus Router::status() const {
  using Role = imc::MeshStatus::Role;
  const auto percent = [](double share) { return static_cast<std::uint8_t>(std::lround(100 * share)); };
  const Way way = way_out().value_or(Way{});
  const Position gateway =
      gateway_position_.first == way.gateway ? gateway_position_.second.value_or(Position{}) : Position{};
  imc::MeshStatus status{context_.is_gateway    ? Role::gateway
                         : settings_.is_gateway ? Role::no_uplink
                                                : Role::router,
                         way.gateway,
                         way.next_hop,
                         static_cast<std::uint8_t>(way.hops),
                         static_cast<float>(gateway.lat_rad),
                         static_cast<float>(gateway.lon_rad),
                         static_cast<std::uint16_t>(routing_->table_size()),
                         transmit_queue_.counts().own,
                         counts_.received,
                         transmit_queue_.counts().relayed,
                         transmit_queue_.counts().signals,
                         counts_.repeats,
                         counts_.dropped + transmit_queue_.counts().dropped,
                         counts_.refused + neighbours_.refused()};
  for (const auto& [id, neighbour] : neighbours_.all()) {
    const Position at = neighbour.position.value_or(Position{});
    if (!neighbour.is_lost)
      status.neighbours.emplace_back(imc::MeshNeighbour{id, percent(neighbour.inward), percent(neighbour.outward()),
                                                        static_cast<float>(at.lat_rad),
                                                        static_cast<float>(at.lon_rad)});
  }
  return status;
}

}  // namespace lutra::mesh
