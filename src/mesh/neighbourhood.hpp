#pragma once

#include <map>

#include "mesh/frame_authenticator.hpp"
#include "mesh/node_context.hpp"

namespace lutra::mesh {

/// Finds the nodes in range, authenticates them, measures the links to them, and detects when one is gone.
///
/// The handshake is a challenge and response. On a signal that it cannot check, a node sends the sender a
/// NeighbourHello with a random challenge. The sender echoes it in a signed NeighbourHello, which also holds its whole
/// signal count. A recording cannot contain a fresh challenge, so that count is current, and FrameAuthenticator can
/// check the signals that follow. It needs no clock and nothing on disk.
class Neighbourhood {
public:
  static constexpr Duration beacon_period = 2s;

  struct Neighbour {
    std::uint64_t count = 0;
    double inward = 0.85;                ///< The share of its beacons that arrive.
    std::optional<double> told_outward;  ///< The share of our beacons that it reports hearing.
    double acknowledged = 0.72;          ///< The share of our transmissions that it acknowledged.
    std::optional<Position> position;
    std::optional<std::uint8_t> beacon_number;
    Instant heard_at;
    Instant checked_at;
    Instant failing_since;
    int failures = 0;
    bool is_lost = false;

    double outward() const { return told_outward.value_or(std::min(1.0, acknowledged / inward)); }
  };

  struct Events {
    std::function<void(NodeId)> on_found;
    std::function<void(NodeId)> on_lost;  ///< Also called when it has restarted.
    std::function<bool(NodeId)> is_relied_on;
  };

  Neighbourhood(NodeContext& context, Events events);

  FrameAuthenticator& authenticator() { return authenticator_; }

  /// The signal in a frame, if it is fresh and from a neighbour. @throws InputError
  std::optional<std::pair<NodeId, Signal>> hear(ByteView frame);

  /// Takes the outcome of a frame that was sent to one neighbour.
  void on_sent(NodeId to, bool is_acknowledged, int tries);

  /// Call it several times a second.
  void tick();

  /// The next beacon, without its adverts.
  Beacon next_beacon();

  /// Null unless it is a neighbour now.
  const Neighbour* find(NodeId id) const;

  /// The link's cost for routing: from 4 for a good link to 63 for a bad one.
  int cost_of(NodeId id) const;

  /// All neighbours, including those lost in the last minute.
  const std::map<NodeId, Neighbour>& all() const { return neighbours_; }

  /// Counts the signals that failed their check: those in a known neighbour's name, and hellos with a wrong key.
  std::uint32_t refused() const { return refused_; }

private:
  struct Challenge {
    std::uint32_t number = 0;
    Instant made_at;
    Instant asked_at;
  };

  std::uint32_t challenge_for(NodeId id);
  void ask(NodeId id);
  void hear_hello(NodeId from, const NeighbourHello& hello);
  void admit(NodeId id, std::uint64_t count);
  void rate(Neighbour& neighbour, const Beacon& beacon) const;
  void probe(NodeId id, Neighbour& neighbour);
  void lose(NodeId id, Neighbour& neighbour);

  NodeContext& context_;
  Events events_;
  FrameAuthenticator authenticator_;
  std::map<NodeId, Neighbour> neighbours_;
  std::map<NodeId, Challenge> challenges_;
  std::uint8_t beacon_number_ = 0;
  NodeId last_rated_ = nobody;
  std::uint32_t refused_ = 0;
};

}  // namespace lutra::mesh
