#pragma once

#include "imc/msg/mesh_status.hpp"
#include "mesh/assembler.hpp"
#include "mesh/transmit_queue.hpp"

namespace lutra::mesh {

/// One node of the mesh. It turns packets into radio frames and back, and relays the frames of other nodes.
///
/// Neighbourhood finds the neighbours and the link costs. GatewayRoutes and NodeRoutes choose the next hop.
/// TransmitQueue sends the frames, and retransmits those that are not acknowledged.
class Router {
public:
  struct Settings {
    NodeId id = nobody;
    NodeId shore = nobody;  ///< Packets for it go to a gateway.
    NodeId preferred_gateway = nobody;
    bool is_gateway = false;
    bool floods = false;
    /// With no route to a node, send through the gateway instead of searching.
    bool goes_through_gateway = false;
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

  /// Call it before any other member, and poll() afterwards.
  void set_time(Instant now) { context_.now = now; }

  /// The node sends nothing until it has a key.
  void set_keys(const link::Keys& keys) { neighbours_.authenticator().set_keys(keys); }
  void set_uplink(bool is_up) { context_.is_gateway = settings_.is_gateway && is_up; }
  void set_position(std::optional<Position> position) { position_ = position; }

  /// Sends a packet from this node or, at a gateway, from the shore.
  void send(Packet packet);
  void tell_neighbours(ByteView notice);

  void receive(ByteView frame);
  void on_sent(bool is_acknowledged, int tries) { transmit_queue_.on_sent(is_acknowledged, tries); }

  /// Returns when to call it again.
  Instant poll();

  /// Whether it is ready for more of this node's own packets.
  bool has_room() const { return transmit_queue_.has_room(); }
  std::optional<Way> way_out() const { return routing_->way_out(); }
  imc::MeshStatus status() const;

private:
  void hear_signal(ByteView frame);
  void hear_fragment(Fragment fragment);
  bool is_duplicate(std::uint64_t identity);
  void arrive(const Fragment& fragment);
  void queue(const Packet& packet, FrameType kind);
  void trigger_beacon();
  void send_beacons();
  void report_position();

  Settings settings_;
  Hooks hooks_;
  NodeContext context_;
  Neighbourhood neighbours_;
  std::unique_ptr<Routing> routing_;
  TransmitQueue transmit_queue_;
  DuplicateFilter duplicates_;
  Assembler assembler_;
  std::uint16_t packet_number_;
  imc::MeshStatus counts_;

  Instant tick_at_;
  Instant beacon_at_;
  Instant last_beacon_at_;
  Duration beacon_pause_ = 250ms;

  std::optional<Position> position_;
  std::pair<NodeId, std::optional<Position>> gateway_position_{nobody, {}};
  PositionReport last_report_;
  Instant last_report_at_;
  bool has_new_neighbour_ = false;
};

}  // namespace lutra::mesh
