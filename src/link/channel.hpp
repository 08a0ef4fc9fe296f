#pragma once

#include <list>

#include "link/path.hpp"
#include "link/settings.hpp"

namespace lutra::link {

/// What all of a system's links share.
struct LinkContext {
  imc::SystemId id = imc::no_system;
  std::uint64_t life = 0;
  Instant started_at;
  std::function<void(Wire, ByteView frame, int priority)> transmit;
  std::function<Bytes(std::size_t count)> secure_random;
  Duration mesh_call_spread{};  ///< A fleet that starts together must not all call at once.
  std::size_t mesh_packet_bytes = 240;
  bool has_mesh_credit = false;
  Refusals refusals{};

  /// Of frames that carry no message.
  static constexpr int own_priority = 90;

  std::uint32_t clock_ms(Instant now) const { return static_cast<std::uint32_t>((now - started_at) / 1ms); }
  void count(Refusal refusal) { ++refusals.at(static_cast<std::size_t>(refusal)); }
};

/// All the paths to one peer: calls it, answers its calls, and chooses the way to use.
///
/// A session replaces an older one only when a frame has been opened with it, so a recorded hello disturbs nothing.
class Channel {
public:
  /// An index's upper bits are the peer's place in the list, so that a stray frame costs no search.
  static constexpr int random_index_bits = 14;

  struct Opened {
    Path* path;
    Bytes text;
    bool is_newest;
  };

  /// `on_session` gets the peer's greeting whenever a new session is proven.
  Channel(LinkContext& station, const PeerSettings& peer, std::uint32_t place, Path::Settle settle,
          std::function<void(const Greeting&)> on_session);

  /// Sessions of a key that is not among them end.
  void set_keys(Keys keys);
  const Keys& keys() const { return keys_; }

  /// The key that the peer was last seen to have, or else the newest.
  std::optional<Key> agreed_key() const;

  /// Where a dial leads just now; empty if nowhere.
  void set_wire(std::size_t dial, std::optional<Wire> wire);

  /// That connection has ended.
  void lose_wire(Wire wire);
  bool uses(Wire wire) const;

  void hear_hello(const Hello& hello, ByteView frame, Wire wire, Instant now);
  void hear_welcome(ByteView frame, Instant now);
  std::optional<Opened> open(ByteView frame, Wire wire, Instant now);

  /// Calls where that is due, and chooses among the paths. Returns when to call it again.
  Instant tick(Instant now);

  /// In the order of preference.
  std::vector<Path*> paths();

  /// The path for traffic that would rather have that carrier; null if none is up.
  Path* path_for(Carrier carrier) const { return chosen_.at(static_cast<std::size_t>(carrier)); }

  /// Such as "udp://10.0.0.1:6010", or "udp, its address 1" where the peer has called.
  std::string describe(const Path& path) const;

  /// Any wire that may reach the peer, for what needs no session.
  std::optional<Wire> best_wire() const;

private:
  // The caller's number for it, and whether the peer is the caller.
  using PathKey = std::pair<std::uint8_t, bool>;

  struct Call {
    std::optional<Wire> wire;
    std::vector<std::pair<Key, Bytes>> hellos;
    Instant made_at;
    Instant next_at;
    unsigned count = 0;
    bool has_waited = false;
  };

  struct Candidate {
    PathKey key;
    Session session;
    Wire wire;
    Instant made_at;
  };

  Greeting greet(Instant now);
  void add_candidate(Candidate candidate);
  Path& promote(std::list<Candidate>::iterator candidate, Instant now);
  bool works(std::size_t dial, Instant now) const;
  Instant call(std::size_t dial, Instant now);
  void close(const std::function<bool(const PathKey&, const Path&)>& matches);
  void choose(Instant now);

  LinkContext& station_;
  const PeerSettings& peer_;
  std::uint32_t place_;
  Path::Settle settle_;
  std::function<void(const Greeting&)> on_session_;
  Keys keys_;
  std::optional<Key> agreed_key_;
  std::vector<Call> calls_;
  std::list<Candidate> candidates_;
  std::map<PathKey, Path> paths_;
  std::array<Path*, 2> chosen_{};
};

}  // namespace lutra::link
