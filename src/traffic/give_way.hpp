#pragma once

/// @file Giving way: whether the boat is on a collision course, and what to steer instead.
///
/// There is a conflict if the CPA to a contact (closest_approach.hpp) is less than its separation plus its uncertainty,
/// within its lookahead time. The boat then compares stopping with 36 courses at three speeds. Each has a cost for
/// intruding on any contact's separation, for lost progress, and for changing the last choice. The cheapest one that
/// stays in safe water wins.
///
/// The costs follow the COLREGs in spirit: prefer a turn to starboard, and do not cross ahead of a ship. Between the
/// fleet's boats, stands_on() applies the rules for overtaking, meeting head-on and crossing (13 to 15). The boat
/// always gives way to ships. This is no full implementation of the COLREGs.

#include <optional>
#include <vector>

#include "traffic/closest_approach.hpp"
#include "traffic/sea_room.hpp"

namespace lutra::traffic {

/// A contact, and the distance that the boat must keep from it.
struct Threat {
  Contact contact;
  double separation_m = 0;  ///< From its hull. The contact's uncertainty is added to it.
  double lookahead_s = 0;   ///< The boat acts when it would be nearer than that within this time.
  double weight = 1;
};

/// Whether this boat is the stand-on vessel, so that the other boat must keep clear. It is if it lies still, is being
/// overtaken, or is on the other's starboard side. It is never true for both boats.
bool stands_on(const Contact& other, std::optional<double> own_course_rad);

/// Judges what the boat means to do against the traffic, and finds what to do instead.
class GiveWay {
public:
  /// Threats are considered up to this many lookahead times ahead. A ship that is being given way to is followed
  /// longer.
  static constexpr double foresight = 1.5;

  GiveWay(const OwnMotion& own, std::vector<Threat> threats);

  /// The first contact to come within its separation, if the boat sails as it intends.
  /// @param is_wary asks for more room and time, so that a boat that has given way does not turn back too soon.
  std::optional<Contact> conflict(const Intent& intent, bool is_wary) const;

  /// The same within the stopping distance, or a few seconds, at the present velocity, whatever the boat intends.
  std::optional<Contact> imminent_conflict() const;

  /// Whether a vessel that is not under way occupies that place.
  bool is_taken(NorthEast place_m) const;

  /// What the boat wants to do, as the input to choose().
  struct Request {
    std::optional<NorthEast> goal_m;  ///< Empty if it wants to lie still.
    double speed_mps = 0;
    double top_speed_mps = 0;
    std::optional<Contact> cause;          ///< What it is giving way to.
    std::optional<NorthEast> present_mps;  ///< The last choice, if there was one.
  };

  /// The velocity over ground that keeps clear at the least cost, or else passes farthest off. Empty means stop. It
  /// never leads out of safe water.
  std::optional<NorthEast> choose(const Request& request, const SeaRoom& room) const;

private:
  double risk(const Intent& intent, const std::optional<Contact>& cause) const;
  double span_for(const std::optional<Contact>& cause) const;

  OwnMotion own_;
  std::vector<Threat> threats_;
  double span_s_ = 0;
};

}  // namespace lutra::traffic
