#pragma once

#include <optional>
#include <vector>

#include "traffic/closest_approach.hpp"
#include "traffic/sea_room.hpp"

namespace lutra::traffic {

/// A contact, and what the boat keeps from it.
struct Threat {
  Contact contact;
  double berth_m = 0;      ///< From its hull, apart from the doubt.
  double lookahead_s = 0;  ///< The boat acts when it would be nearer than that within this time.
  double weight = 1;
};

/// Whether the boat may leave it to another boat to keep clear: by lying still, by being overtaken, or by being on the
/// other's starboard side. It is never true of both.
bool stands_on(const Contact& other, std::optional<double> own_course_rad);

/// Judges what the boat means to do against the traffic, and finds what to do instead.
class GiveWay {
public:
  /// Apart from one that is being given way to, no threat counts from farther off in time than its lookahead times
  /// this.
  static constexpr double foresight = 1.5;

  GiveWay(const OwnMotion& own, std::vector<Threat> threats);

  /// The first to come inside its berth, if the boat sails as it means to.
  /// @param is_wary asks for more room and time, so that a boat that has given way does not turn back too soon.
  std::optional<Contact> conflict(const Intent& intent, bool is_wary) const;

  /// The same if it only holds its present course and speed for a few seconds, whatever it means to do.
  std::optional<Contact> imminent_conflict() const;

  /// Whether something that is not going away lies on that place.
  bool is_taken(NorthEast place_m) const;

  /// What the boat would rather do.
  struct Wish {
    std::optional<NorthEast> goal_m;  ///< Without one, to lie still.
    double speed_mps = 0;
    double top_speed_mps = 0;
    std::optional<Contact> cause;          ///< What it is giving way to.
    std::optional<NorthEast> present_mps;  ///< The last choice, if there was one.
  };

  /// The velocity over the ground that keeps clear with the least loss, or else passes farthest off; none means to
  /// stop. It never leads out of the sea room.
  std::optional<NorthEast> choose(const Wish& wish, const SeaRoom& room) const;

private:
  double risk(const Intent& intent, const std::optional<Contact>& cause) const;
  double span_for(const std::optional<Contact>& cause) const;

  OwnMotion own_;
  std::vector<Threat> threats_;
  double span_s_ = 0;
};

}  // namespace lutra::traffic
