#pragma once

#include "imc/msg/mesh_status.hpp"
#include "mesh/assembler.hpp"
#include "mesh/transmit_queue.hpp"

namespace lutra::mesh {

/// One node of the mesh: takes packets and frames, and gives frames and packets.
class Router {
public:
  struct Settings {
    NodeId id = nobody;
    NodeId shore = nobody;  ///< Packets for it go to a gateway.
    NodeId preferred_gateway = nobody;
    bool is_gateway = false;
    bool floods = false;
    bool goes_through_gateway = false;  ///< To a node that it has no route to, in place of seeking it.
  };

  struct Hooks {
    TransmitQueue::Transmit transmit;            ///< Answer each with on_sent(), but not from inside the call.
    std::function<void(const Packet&)> deliver;  ///< Its destination is this node or, at a gateway, the shore.
    std::function<void(NodeId from, ByteView notice)> on_notice;
    std::function<std::uint64_t()> secure_random;
  };

  Router(const Settings& settings, Hooks hooks, const Random& random, Instant now);
  Router(const Router&) = delete;
  Router& operator=(const Router&) = delete;

  /// Call it before each of the others, and poll() after.
  void set_time(Instant now) { station_.now = now; }

  /// It is silent until it has one.
  void set_keys(const link::Keys& keys) { neighbours_.signet().set_keys(keys); }
  void set_uplink(bool is_up) { station_.is_gateway = settings_.is_gateway && is_up; }
  void set_position(std::optional<Position> position) { position_ = position; }

  /// From this node or, at a gateway, from the shore.
  void send(Packet packet);
  void tell_neighbours(ByteView notice);

  void receive(ByteView frame);
  void on_sent(bool is_acknowledged, int tries) { sender_.on_sent(is_acknowledged, tries); }

  /// Returns when to call it again.
  Instant poll();

  /// Whether it is ready for more of this node's own packets.
  bool has_room() const { return sender_.has_room(); }
  std::optional<Way> way_out() const { return routing_->way_out(); }
  imc::MeshStatus status() const;

private:
  void hear_signal(ByteView frame);
  void hear_piece(Fragment piece);
  void arrive(const Fragment& piece);
  void queue(const Packet& packet, FrameType kind);
  void hurry_beacon();
  void send_beacons();
  void tell_place();

  Settings settings_;
  Hooks hooks_;
  NodeContext station_;
  Neighbourhood neighbours_;
  std::unique_ptr<Routing> routing_;
  TransmitQueue sender_;
  Repeats repeats_;
  Assembler assembler_;
  std::uint16_t packet_number_;
  imc::MeshStatus counts_;

  Instant tick_at_;
  Instant beacon_at_;
  Instant last_beacon_at_;
  Duration beacon_pause_ = 250ms;

  std::optional<Position> position_;
  std::pair<NodeId, std::optional<Position>> gateway_place_{nobody, {}};
  PositionReport told_place_;
  Instant told_place_at_;
  bool has_new_neighbour_ = false;
};

}  // namespace lutra::mesh
