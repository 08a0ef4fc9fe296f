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
      station_{settings.id,
               now,
               random,
               hooks_.secure_random,
               [this](NodeId to, Signal signal, Duration spread) { sender_.add(to, std::move(signal), spread); },
               [this] { hurry_beacon(); }},
      neighbours_{station_,
                  {[this](NodeId) {
                     has_new_neighbour_ = true;
                     hurry_beacon();
                   },
                   [this](NodeId neighbour) { routing_->lose(neighbour); },
                   [this](NodeId neighbour) { return routing_->relies_on(neighbour); }}},
      routing_{settings.floods ? make_flooding(station_, settings.preferred_gateway)
                               : make_distance_vector(station_, neighbours_, settings.preferred_gateway)},
      sender_{station_, neighbours_, *routing_, hooks_.transmit},
      packet_number_{static_cast<std::uint16_t>(hooks_.secure_random())},
      tick_at_{station_.between({}, tick_period)},
      beacon_at_{station_.between(20ms, 300ms)},
      last_beacon_at_{now - 1s},
      told_place_at_{station_.between({}, 2s)} {}

void Router::send(Packet packet) {
  const auto way = way_out();
  if (packet.destination == settings_.shore) {
    if (station_.is_gateway) return hooks_.deliver(packet);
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
  const std::vector<Fragment> pieces = cut(packet, kind, ++packet_number_);
  if (pieces.empty()) ++counts_.dropped;
  for (const Fragment& piece : pieces) {
    if (routing_->floods()) repeats_.is_new(piece.identity());
    sender_.add(piece, packet.source == settings_.id);
  }
}

void Router::tell_neighbours(ByteView notice) {
  if (notice.size() <= HealerNotice::most_bytes)
    sender_.add(everyone, HealerNotice{{notice.begin(), notice.end()}}, 200ms);
}

void Router::receive(ByteView frame) {
  try {
    kind_of(frame) == FrameType::signal ? hear_signal(frame) : hear_piece(Fragment::read(frame));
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
  const auto* place = std::get_if<PositionReport>(&signal);
  const auto way = way_out();
  // The healers' election goes by the gateway's place, so one that lacks it is told.
  if (place != nullptr && !place->gateways && gateway_place_.second) has_new_neighbour_ = true;
  if (place == nullptr || !way || place->gateway != way->gateway || !place->gateways) return;
  if (from == way->next_hop || gateway_place_.first != way->gateway) gateway_place_ = {way->gateway, place->gateways};
}

void Router::hear_piece(Fragment piece) {
  const bool is_for_us = piece.destination == settings_.id && (piece.kind == FrameType::direct || station_.is_gateway);
  if (is_for_us) return arrive(piece);
  // A piece that comes back after a change of route has made more hops, and must go on.
  const std::uint64_t way_mark = routing_->floods() ? 0 : Random{static_cast<std::uint64_t>(piece.hops)}.next();
  if (!repeats_.is_new(piece.identity() ^ way_mark)) {
    ++counts_.repeats;
  } else if (++piece.hops >= max_hops) {
    ++counts_.dropped;
  } else {
    sender_.add(std::move(piece), false);
  }
}

void Router::arrive(const Fragment& piece) {
  if (!repeats_.is_new(piece.identity())) {
    ++counts_.repeats;
    return;
  }
  ++counts_.received;
  auto packet = assembler_.add(piece, station_.now);
  if (!packet) return;
  if (piece.kind == FrameType::ashore) packet->destination = settings_.shore;
  if (piece.kind != FrameType::onward) return hooks_.deliver(*packet);
  if (packet->bytes.size() <= sizeof(NodeId)) return;
  packet->destination = link::Reader{packet->bytes}.fixed<NodeId>();
  packet->bytes.erase(packet->bytes.begin(), packet->bytes.begin() + sizeof(NodeId));
  send(*std::move(packet));
}

// News goes at once and then again at growing pauses, since any one beacon may be lost.
void Router::hurry_beacon() {
  beacon_at_ = std::min(beacon_at_, std::max(station_.between(10ms, 70ms), last_beacon_at_ + 200ms));
  beacon_pause_ = 500ms;
}

void Router::send_beacons() {
  const std::vector<Advert> adverts = routing_->adverts();
  std::size_t sent = 0;
  do {
    Beacon beacon = neighbours_.next_beacon();
    while (sent < adverts.size() && beacon.adverts.size() < Beacon::most_adverts)
      beacon.adverts.push_back(adverts[sent++]);
    sender_.add(everyone, std::move(beacon), {});
  } while (sent < adverts.size());
  last_beacon_at_ = station_.now;
  beacon_at_ = station_.between(beacon_pause_ * 9 / 10, beacon_pause_ * 11 / 10);
  beacon_pause_ = std::min(3 * beacon_pause_, Neighbourhood::beacon_period);
}

void Router::tell_place() {
  const Duration since = station_.now - told_place_at_;
  if (station_.is_gateway) gateway_place_ = {settings_.id, position_};
  const PositionReport place{position_, gateway_place_.first, gateway_place_.second};
  if (since < 3s || (!place.own && !place.gateways)) return;
  if (since < (place.gateways || !way_out() ? 20s : 6s) && !has_new_neighbour_ &&
      !has_moved(told_place_.own, place.own) && !has_moved(told_place_.gateways, place.gateways))
    return;
  has_new_neighbour_ = false;
  told_place_ = place;
  told_place_at_ = station_.now;
  sender_.add(everyone, place, 500ms);
}

Instant Router::poll() {
  if (station_.now >= tick_at_) {
    tick_at_ = station_.now + tick_period;
    neighbours_.tick();
    routing_->tick();
    tell_place();
    for (const Fragment& piece : sender_.take_stranded()) arrive(piece);
  }
  if (station_.now >= beacon_at_) send_beacons();
  return std::min({sender_.poll(), tick_at_, beacon_at_});
}

imc::MeshStatus Router::status() const {
  using Role = imc::MeshStatus::Role;
  const auto percent = [](double share) { return static_cast<std::uint8_t>(std::lround(100 * share)); };
  const Way way = way_out().value_or(Way{});
  const Position gateway =
      gateway_place_.first == way.gateway ? gateway_place_.second.value_or(Position{}) : Position{};
  imc::MeshStatus status{station_.is_gateway    ? Role::gateway
                         : settings_.is_gateway ? Role::no_uplink
                                                : Role::router,
                         way.gateway,
                         way.next_hop,
                         static_cast<std::uint8_t>(way.hops),
                         static_cast<float>(gateway.lat_rad),
                         static_cast<float>(gateway.lon_rad),
                         static_cast<std::uint16_t>(routing_->table_size()),
                         sender_.counts().own,
                         counts_.received,
                         sender_.counts().relayed,
                         sender_.counts().signals,
                         counts_.repeats,
                         counts_.dropped + sender_.counts().dropped,
                         counts_.refused + neighbours_.refused()};
  for (const auto& [id, neighbour] : neighbours_.all()) {
    const Position place = neighbour.position.value_or(Position{});
    if (!neighbour.is_lost)
      status.neighbours.emplace_back(imc::MeshNeighbour{id, percent(neighbour.inward), percent(neighbour.outward()),
                                                        static_cast<float>(place.lat_rad),
                                                        static_cast<float>(place.lon_rad)});
  }
  return status;
}

}  // namespace lutra::mesh
