#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/geodesy.hpp"
#include "base/time.hpp"
#include "imc/msg/ais_info.hpp"
#include "imc/msg/boat_track.hpp"
#include "imc/msg/state_report.hpp"

namespace lutra::traffic {

/// Another vessel as it is thought to be now, in metres from the own boat. Its hull is all within `radius_m` of the
/// line from stern to bow.
struct Contact {
  enum class Kind { boat, lying_ship, ship };

  Kind kind = Kind::boat;
  std::uint32_t id = 0;  ///< A boat's system id, or a ship's MMSI.
  NorthEast stern_m;
  NorthEast bow_m;
  double radius_m = 0;
  double doubt_m = 0;  ///< The uncertainty of its position.
  NorthEast velocity_mps;
  bool is_under_way = false;
  bool gives_way = false;   ///< A boat that has recently reported being under way by itself.
  bool is_waiting = false;  ///< A boat that has just said that its way is blocked.

  /// From the own boat to the hull.
  double distance_m() const;

  /// Whether it is a boat under way whose course meets or crosses that one, so that both may be giving way.
  bool is_meeting(NorthEast own_course) const {
    return kind == Kind::boat && is_under_way &&
           dot(velocity_mps, own_course) < 0.7 * velocity_mps.length() * own_course.length();
  }

  /// A unique key, since a boat's id may equal a ship's MMSI.
  std::pair<bool, std::uint32_t> key() const { return {kind == Kind::boat, id}; }
};

/// Remembers the boats and ships that have been heard of, and reckons where they are by now.
class ContactList {
public:
  static constexpr std::size_t max_boats = 64;
  static constexpr std::size_t max_ships = 256;

  struct Settings {
    double boat_memory_s = 1800;
    double ship_memory_s = 600;
  };
  Settings settings;

  /// When a report came, and how much earlier its stamp is. The two clocks need not agree.
  struct Arrival {
    Instant at;
    double delay_s = 0;
  };

  void hear(const imc::BoatTrack& track, std::uint16_t boat, Arrival arrival);
  void hear(const imc::StateReport& report, std::uint16_t boat, Arrival arrival);
  void hear(const imc::AisInfo& info, Arrival arrival);

  /// Forgets the vessels that have been silent too long, and returns the rest. A boat that fell silent under way is
  /// returned twice: where it would be if it had sailed on, and if it had lost power.
  /// @param drift_mps how a boat moves with its thrusters off.
  std::vector<Contact> around(Position own, NorthEast drift_mps, Instant now);

  bool is_empty() const { return boats_.empty() && ships_.empty(); }

  /// Such as "FERRY (257000001)".
  std::string name_of_ship(std::uint32_t mmsi) const;

private:
  struct Boat {
    Position position;
    std::optional<NorthEast> velocity_mps;  // Without one it drifts as the own boat does.
    double goes_on_s = 0;
    imc::BoatTrack::State state{};
    double unknown_speed_mps = 0;  // The part of its speed whose direction is unknown.
    bool is_coarse = false;
    Instant heard_at;
    double delay_s = 0;
  };

  struct Ship {
    std::string name;
    Position position;
    std::optional<NorthEast> velocity_mps;
    double unknown_speed_mps = 0;  // Its possible speed in any direction, if the velocity is unknown.
    bool is_lying = false;
    std::optional<std::pair<NorthEast, Instant>> last_run;  // Its velocity when it last made good speed.
    double ahead_m = 0;
    double astern_m = 0;
    double abeam_m = 0;
    Instant heard_at;
    double delay_s = 0;
  };

  void keep(std::uint16_t id, const Boat& boat);
  void make_room_for_a_ship();

  std::map<std::uint16_t, Boat> boats_;
  std::map<std::uint32_t, Ship> ships_;
  std::optional<Position> own_;
};

/// The time between BoatTracks while a boat or its nearest neighbour is under way. `distance_m` is to that neighbour.
double track_period_s(double distance_m);

/// A BoatTrack's position and velocity.
Position position_of(const imc::BoatTrack& track);
NorthEast velocity_of(const imc::BoatTrack& track);

}  // namespace lutra::traffic
