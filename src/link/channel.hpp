#pragma once

#include <list>

#include "link/path.hpp"
#include "link/settings.hpp"

namespace lutra::link {

/// What all of a system's links share.
struct LinkContext {
  imc::SystemId id = imc::no_system;
  std::uint64_t incarnation = 0;
  Instant started_at;
  std::function<void(Wire, ByteView frame, int priority)> transmit;
  std::function<Bytes(std::size_t count)> secure_random;
  /// First calls over the mesh are spread over this time, so that a fleet does not call all at once.
  Duration mesh_call_spread{};
  std::size_t mesh_packet_bytes = 240;
  bool has_mesh_credit = false;
  Refusals refusals{};

  /// The priority of frames that carry no message, such as handshakes and acknowledgements.
  static constexpr int own_priority = 90;

  std::uint32_t clock_ms(Instant now) const { return static_cast<std::uint32_t>((now - started_at) / 1ms); }
  void count(Refusal refusal) { ++refusals.at(static_cast<std::size_t>(refusal)); }
};

/// All the paths to one peer: makes the handshakes, and chooses the path to use.
///
/// The handshake, with a key that both ends already have:
///
/// 1. The caller sends a hello with a random nonce, signed with the key.
/// 2. The answerer sends a welcome with a nonce of its own. Its signature covers the hello too.
/// 3. Both derive the session's keys from the hello and the welcome. So far the session is only a candidate.
/// 4. The caller sends a keep-alive in the new session, and the answerer acknowledges it. Each end promotes the
///    candidate to a Path when it has decrypted a frame with it.
///
/// Replay protection needs no clock and nothing on disk. A recorded hello is answered with a new nonce, so recorded
/// frames do not decrypt, the candidate expires, and the working session is not disturbed. Within a session,
/// Session::open() takes each frame number only once.
class Channel {
public:
  /// A session's index has this many random bits. The bits above them are the peer's index in the settings, so the peer
  /// of a received frame is found without a search.
  static constexpr int random_index_bits = 14;

  struct Opened {
    Path* path;
    Bytes text;
    bool is_newest;
  };

  /// `on_session` gets the peer's greeting whenever a handshake completes.
  Channel(LinkContext& context, const PeerSettings& peer, std::uint32_t peer_index, Path::OnOutcome on_outcome,
          std::function<void(const Greeting&)> on_session);

  /// Ends the sessions whose key is not among `keys`.
  void set_keys(Keys keys);
  const Keys& keys() const { return keys_; }

  /// The key that the peer was last seen to have, or else the newest.
  std::optional<Key> agreed_key() const;

  /// Sets the address that one of PeerSettings::dials resolves to now; empty if there is none.
  void set_wire(std::size_t dial, std::optional<Wire> wire);

  /// Closes the paths over a connection that has ended.
  void lose_wire(Wire wire);
  bool uses(Wire wire) const;

  void hear_hello(const Hello& hello, ByteView frame, Wire wire, Instant now);
  void hear_welcome(ByteView frame, Instant now);
  std::optional<Opened> open(ByteView frame, Wire wire, Instant now);

  /// Sends the hellos that are due, checks the paths and chooses among them. Returns when to call it again.
  Instant tick(Instant now);

  /// All paths, the preferred first.
  std::vector<Path*> paths();

  /// The path for traffic that prefers that carrier; null if no path is up.
  Path* path_for(Carrier carrier) const { return chosen_.at(static_cast<std::size_t>(carrier)); }

  /// Such as "udp://10.0.0.1:6010", or "udp, its address 1" where the peer has called.
  std::string describe(const Path& path) const;

  /// The best address for frames that need no session, such as compact reports.
  std::optional<Wire> best_wire() const;

private:
  // The caller's number for the path, and whether the peer is the caller.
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

  LinkContext& context_;
  const PeerSettings& peer_;
  std::uint32_t peer_index_;
  Path::OnOutcome on_outcome_;
  std::function<void(const Greeting&)> on_session_;
  Keys keys_;
  std::optional<Key> agreed_key_;
  std::vector<Call> calls_;
  std::list<Candidate> candidates_;
  std::map<PathKey, Path> paths_;
  std::array<Path*, 2> chosen_{};
};

}  // namespace lutra::link
