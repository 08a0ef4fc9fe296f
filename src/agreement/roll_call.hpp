#pragma once

#include <optional>
#include <vector>

#include "agreement/comparison.hpp"
#include "base/time.hpp"
#include "imc/sending.hpp"

namespace lutra::agreement {

/// One system's side of the exchange of digests with the peers of its link.
///
/// A boat or node sends HeldDigests to its stations, and a station sends ExpectedDigests to its boats. Both go when the
/// link comes up and after each change, and the link repeats them until they arrive. A peer that stays silent is asked
/// for its release, which every release answers.
class RollCall {
public:
  /// A peer may be replaced by an older release so fast that its link never goes down. So it is asked again after this
  /// long, and over the mesh after six times as long.
  static constexpr Duration recheck_period = 600s;

  struct Member {
    imc::SystemId id = imc::no_system;
    std::string name;
    bool is_station = false;   ///< This system reports to it. Otherwise it reports to this one.
    Digest configuration = 0;  ///< What the profile lists for it.
  };

  /// @param is_from_fleet whether this system's profile was made from a fleet file.
  RollCall(Member own, bool is_from_fleet, const std::vector<Member>& peers, imc::Outlet outlet);

  void set_held(const imc::HeldDigests& held);
  void set_link(imc::SystemId peer, bool is_up, bool is_mesh, Instant now);

  /// Takes HeldDigests, ExpectedDigests and VersionInfo, if they came over the link from a peer.
  void hear(const imc::Message& message, Instant now);

  /// Sends what is due. Call it each second. Returns whether table() may have changed since the last call.
  bool step(Instant now);

  /// This system's own row, and then one for each peer that reports to it.
  std::vector<imc::Agreement> table() const;

private:
  struct Peer : Member {
    bool is_up = false;
    bool is_mesh = false;
    std::optional<imc::HeldDigests> held;          // Kept while the link is down,
    std::optional<imc::ExpectedDigests> expected;  // so that losing it cannot hide a disagreement.
    std::string release;                           // From VersionInfo.
    bool sends_none = false;
    std::optional<Instant> awaited_since;
    int reminders = 0;
    Instant heard_at;
    std::optional<imc::HeldDigests> told_held;
    std::optional<imc::ExpectedDigests> told_expected;
  };

  Peer* find(imc::SystemId id);
  void await(Peer& peer, Instant now);
  void remind(Peer& peer, Instant now);
  void tell(Peer& peer);
  imc::ExpectedDigests expect_of(const Peer& peer) const;
  imc::Agreement own_row() const;
  imc::Agreement row_against(const Peer& station) const;
  imc::Agreement row_of(const Peer& peer) const;

  Member own_;
  bool is_from_fleet_;
  std::vector<Peer> peers_;
  imc::Outlet outlet_;
  std::optional<imc::HeldDigests> held_;
  bool has_news_ = true;
};

/// IMC gives vehicles the ids below 0x4000.
inline bool is_boat(imc::SystemId id) { return id < 0x4000; }

}  // namespace lutra::agreement
