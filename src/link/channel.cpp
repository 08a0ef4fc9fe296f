#include "link/channel.hpp"

#include <utility>

#include "link/wire.hpp"

namespace lutra::link {
namespace {

constexpr std::size_t max_candidates = 16;
constexpr std::uint8_t max_path_number = 15;
constexpr Duration hello_lifetime = 20s;
constexpr Duration session_lifetime = 24h;

// A path that has come back must stay up for this long before the traffic returns to it.
constexpr Duration probation = 5s;

}  // namespace

Channel::Channel(LinkContext& context, const PeerSettings& peer, std::uint32_t peer_index, Path::OnOutcome on_outcome,
                 std::function<void(const Greeting&)> on_session)
    : context_{context},
      peer_{peer},
      peer_index_{peer_index},
      on_outcome_{std::move(on_outcome)},
      on_session_{std::move(on_session)},
      calls_(peer.dials.size()) {}

void Channel::set_keys(Keys keys) {
  // Mixing the Encryption setting into the key makes two ends that disagree on it fail with "wrong key".
  for (Key& key : keys) key = derive(key, peer_.encrypts ? "concealed" : "in the clear", {});
  if (keys == keys_) return;
  keys_ = std::move(keys);
  const auto is_retired = [&](const Key& key) { return std::ranges::find(keys_, key) == keys_.end(); };
  close([&](const PathKey&, const Path& path) { return is_retired(path.session().key()); });
  candidates_.remove_if([&](const Candidate& candidate) { return is_retired(candidate.session.key()); });
  if (agreed_key_ && is_retired(*agreed_key_)) agreed_key_.reset();
  for (Call& each : calls_) each = {each.wire};
}

std::optional<Key> Channel::agreed_key() const { return agreed_key_ || keys_.empty() ? agreed_key_ : keys_.front(); }

void Channel::set_wire(std::size_t dial, std::optional<Wire> wire) {
  if (calls_.at(dial).wire != wire) calls_.at(dial) = {wire};
}

void Channel::lose_wire(Wire wire) {
  close([&](const PathKey&, const Path& path) { return path.wire == wire; });
  candidates_.remove_if([&](const Candidate& candidate) { return candidate.wire == wire; });
  for (Call& each : calls_) {
    if (each.wire == wire) each = {};
  }
}

bool Channel::uses(Wire wire) const {
  return std::ranges::any_of(paths_,
                             [&](const auto& entry) { return entry.second.wire == wire && entry.second.is_up(); });
}

void Channel::close(const std::function<bool(const PathKey&, const Path&)>& matches) {
  for (auto entry = paths_.begin(); entry != paths_.end();) {
    if (!matches(entry->first, entry->second)) {
      ++entry;
      continue;
    }
    entry->second.abandon();
    std::ranges::replace(chosen_, &entry->second, nullptr);
    entry = paths_.erase(entry);
  }
}

Greeting Channel::greet(Instant now) {
  const auto random = Reader{context_.secure_random(2)}.fixed<std::uint32_t>(2);
  return {peer_index_ << random_index_bits | (random & ((1U << random_index_bits) - 1)),
          context_.secure_random(Greeting::nonce_bytes), context_.incarnation, context_.clock_ms(now)};
}

void Channel::add_candidate(Candidate candidate) {
  if (candidates_.size() == max_candidates) candidates_.pop_front();
  candidates_.push_back(std::move(candidate));
}

void Channel::hear_hello(const Hello& hello, ByteView frame, Wire wire, Instant now) {
  const auto key =
      std::ranges::find_if(keys_, [&](const Key& each) { return is_same_secret(frame, hello.signed_with(each)); });
  if (key == keys_.end()) return context_.count(Refusal::wrong_key);
  if (hello.path_number > max_path_number) return context_.count(Refusal::malformed);
  const auto began_with_it = [&](const Session& session) { return std::ranges::equal(session.hello(), frame); };
  for (const auto& [path_key, path] : paths_) {
    if (began_with_it(path.session())) return context_.count(Refusal::replayed);
  }
  auto candidate = std::ranges::find_if(candidates_, began_with_it, &Candidate::session);
  if (candidate == candidates_.end()) {
    Session session{*key, {frame.begin(), frame.end()}, make_welcome(*key, frame, greet(now)), false, peer_.encrypts};
    add_candidate({{hello.path_number, true}, std::move(session), wire, now});
    candidate = std::prev(candidates_.end());
  }
  context_.transmit(wire, candidate->session.welcome(), LinkContext::own_priority);
}

void Channel::hear_welcome(ByteView frame, Instant now) {
  if (std::ranges::any_of(candidates_,
                          [&](const Candidate& each) { return std::ranges::equal(each.session.welcome(), frame); }))
    return;
  for (std::size_t dial = 0; dial < calls_.size(); ++dial) {
    for (const auto& [key, hello] : calls_[dial].hellos) {
      if (Hello::read(hello).greeting.index != index_in(frame) || !read_welcome(key, hello, frame)) continue;
      add_candidate(
          {{dial, false}, {key, hello, {frame.begin(), frame.end()}, true, peer_.encrypts}, *calls_[dial].wire, now});
      calls_[dial].next_at = now;
      return;
    }
  }
  context_.count(Refusal::replayed);
}

std::optional<Channel::Opened> Channel::open(ByteView frame, Wire wire, Instant now) {
  const std::uint32_t index = index_in(frame);
  Refusal refusal = Refusal::stranger;
  const auto try_with = [&](Session& session, bool& is_newest) {
    const std::uint32_t highest = session.highest();
    auto text = session.own().index == index ? session.open(frame, refusal) : std::nullopt;
    is_newest = session.highest() > highest;
    return text;
  };
  bool is_newest = false;
  for (auto& [key, path] : paths_) {
    auto text = path.wire.carrier == wire.carrier ? try_with(path.session(), is_newest) : std::nullopt;
    if (!text) continue;
    if (is_newest && key.second) path.wire = wire;
    return Opened{&path, *std::move(text), is_newest};
  }
  for (auto candidate = candidates_.begin(); candidate != candidates_.end(); ++candidate) {
    auto text = candidate->wire.carrier == wire.carrier ? try_with(candidate->session, is_newest) : std::nullopt;
    if (!text) continue;
    if (candidate->key.second) candidate->wire = wire;
    return Opened{&promote(candidate, now), *std::move(text), is_newest};
  }
  context_.count(refusal);
  return std::nullopt;
}

Path& Channel::promote(std::list<Candidate>::iterator candidate, Instant now) {
  const PathKey key = candidate->key;
  const std::uint64_t incarnation = candidate->session.theirs().incarnation;
  close([&](const PathKey& other, const Path& path) {
    return other == key || path.session().theirs().incarnation != incarnation;
  });
  Path& path = paths_.try_emplace(key, std::move(candidate->session), candidate->wire, on_outcome_, now).first->second;
  candidates_.remove_if([&](const Candidate& other) { return other.key == key; });
  if (!key.second) calls_.at(key.first) = {path.wire, {}, now, now + probation};
  agreed_key_ = path.session().key();
  on_session_(path.session().theirs());
  return path;
}

// Whether this address needs no new call. One path over the mesh is enough, whichever end called.
bool Channel::works(std::size_t dial, Instant now) const {
  const std::optional<Wire>& wire = calls_[dial].wire;
  return std::ranges::any_of(paths_, [&](const auto& entry) {
    const auto& [key, path] = entry;
    const bool serves = key == PathKey{dial, false}
                            ? path.wire == wire
                            : path.wire.carrier == Carrier::mesh && peer_.dials[dial].carrier == Carrier::mesh;
    return serves && path.is_up() && !path.session().needs_renewal() && path.age(now) < session_lifetime;
  });
}

Instant Channel::call(std::size_t dial, Instant now) {
  Call& call = calls_[dial];
  const PathKey key{dial, false};
  if (!call.wire || keys_.empty() || works(dial, now)) return Instant::max();
  const bool is_mesh = call.wire->carrier == Carrier::mesh;
  const auto up_to = [&](Duration most) { return most * context_.secure_random(1).front() / 255; };
  if (is_mesh && !std::exchange(call.has_waited, true))
    call.next_at = std::max(call.next_at, now + up_to(context_.mesh_call_spread));
  if (now < call.next_at) return call.next_at;
  // In a large fleet an unanswered call usually means congestion, so back off rather than add to it.
  const Duration mesh_pause = std::max<Duration>(6s, context_.mesh_call_spread * std::min(call.count + 1, 3U) / 4);
  call.next_at = now + (is_mesh ? 6s + up_to(mesh_pause) : call.wire->carrier == Carrier::udp ? 1s : 5s);

  // The welcome has come. A keep-alive in the new session completes the handshake.
  const auto answered = std::ranges::find(candidates_, key, &Candidate::key);
  if (answered != candidates_.end()) {
    Bytes ping;
    write(ping, KeepAlive{});
    context_.transmit(answered->wire, answered->session.seal(ping), LinkContext::own_priority);
    return call.next_at;
  }
  if (call.hellos.empty() || now - call.made_at > hello_lifetime) {
    call.hellos.clear();
    call.made_at = now;
    for (const Key& each : keys_)
      call.hellos.emplace_back(
          each, Hello{context_.id, peer_.id, static_cast<std::uint8_t>(dial), greet(now)}.signed_with(each));
  }
  context_.transmit(*call.wire, call.hellos[call.count++ % call.hellos.size()].second, LinkContext::own_priority);
  return call.next_at;
}

Instant Channel::tick(Instant now) {
  candidates_.remove_if([&](const Candidate& candidate) {
    return now - candidate.made_at >
           (candidate.key.second || candidate.wire.carrier == Carrier::mesh ? hello_lifetime : 8s);
  });
  for (auto& [key, path] : paths_) path.check(now);
  // Drop paths that have long been silent. The caller makes a new handshake when the route works again.
  close([&](const PathKey&, const Path& path) { return path.silent_for(now) > 60s; });
  choose(now);
  Instant next = Instant::max();
  for (std::size_t dial = 0; dial < calls_.size(); ++dial) next = std::min(next, call(dial, now));
  return next;
}

void Channel::choose(Instant now) {
  for (const Carrier carrier : {Carrier::udp, Carrier::tcp}) {
    Path*& chosen = chosen_.at(static_cast<std::size_t>(carrier));
    Path* best = nullptr;
    std::tuple<bool, bool, bool> best_flaws;
    for (auto& [key, path] : paths_) {
      const bool is_proven =
          (&path == chosen || path.up_for(now) >= probation || chosen == nullptr) && path.pacer().loss() < 0.5;
      const std::tuple flaws{!is_proven, path.wire.carrier == Carrier::mesh, path.wire.carrier != carrier};
      if (path.is_up() && (best == nullptr || flaws < best_flaws)) std::tie(best, best_flaws) = std::pair{&path, flaws};
    }
    // Just after a start, all paths come up at about the same time. The preferred one then need not wait out its
    // probation.
    const bool is_settling = chosen != nullptr && chosen->up_for(now) < probation;
    for (auto& [key, path] : paths_) {
      if (!is_settling || !path.is_up() || path.wire.carrier != carrier) continue;
      best = &path;
      break;
    }
    chosen = best;
  }
}

std::vector<Path*> Channel::paths() {
  std::vector<Path*> all;
  all.reserve(paths_.size());
  for (auto& [key, path] : paths_) all.push_back(&path);
  return all;
}

std::string Channel::describe(const Path& path) const {
  const PathKey key = std::ranges::find(paths_, &path, [](const auto& entry) { return &entry.second; })->first;
  if (!key.second) return peer_.dials.at(key.first).text();
  if (path.wire.is_own_mesh()) return "mesh";
  if (path.wire.carrier == Carrier::mesh) return fmt::format("mesh, by the gateway {:#06x}", path.wire.mesh_gateway());
  return fmt::format("{}, its way {}", path.wire.carrier == Carrier::udp ? "udp" : "tcp", key.first + 1);
}

std::optional<Wire> Channel::best_wire() const {
  if (const Path* path = path_for(Carrier::udp)) return path->wire;
  for (const Call& each : calls_) {
    if (each.wire && each.wire->carrier != Carrier::tcp) return each.wire;
  }
  return std::nullopt;
}

}  // namespace lutra::link
