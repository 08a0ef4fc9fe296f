#pragma once

#include <map>
#include <optional>
#include <vector>

#include "base/geodesy.hpp"
#include "base/time.hpp"
#include "imc/message.hpp"

namespace lutra::mission {

/// Where another system was at its last report, and how it moved.
struct SystemTrack {
  /// Systems report at least every 10 s.
  static constexpr Duration stale_after = 14s;

  Position position;
  Instant at;
  NorthEast velocity_mps;
  std::optional<double> course_rad;  ///< That of its last run; before any, its heading if that is known.

  bool is_stale(Instant now) const { return now - at > stale_after; }

  /// Where it should be by now. It is reckoned no further than to when the next report was due.
  Position reckoned(Instant now) const;

  /// What to keep clear of. A stale track gives two that lie still: where it was, and where it should have come to.
  std::vector<SystemTrack> possibilities(Instant now) const;
};

/// Follows the other systems by their BoatTrack, StateReport, RemoteState and Announce.
class SystemTracks {
public:
  static constexpr std::size_t max_systems = 256;

  /// Below this speed a system counts as lying still.
  static constexpr double under_way_mps = 0.3;

  struct Settings {
    double least_move_m = 5;      ///< Two Announces that are nearer give no course.
    double announce_wait_s = 15;  ///< An Announce is passed over for so long after a report that tells more.
  };
  Settings settings;

  /// Ignores other types, and a report that has no sound position.
  /// @param at when the report was made.
  void hear(const imc::Any& report, imc::SystemId system, Instant at);

  /// Null if it has never been heard.
  const SystemTrack* find(imc::SystemId system) const;

private:
  enum class Detail { place, heading, velocity };

  struct Entry {
    SystemTrack track;
    Detail detail = Detail::place;
    Position moved_from;
    Instant moved_at;
  };

  void keep(imc::SystemId system, SystemTrack track, Detail detail);
  void infer_motion(Entry& entry, SystemTrack& track) const;

  std::map<imc::SystemId, Entry> systems_;
};

}  // namespace lutra::mission
