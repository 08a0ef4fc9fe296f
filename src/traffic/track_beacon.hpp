#pragma once

#include <optional>

#include "traffic/contacts.hpp"

namespace lutra::traffic {

/// Decides when the other boats need a new BoatTrack: often when one is near, and at once when the last has become
/// wrong.
class TrackBeacon {
public:
  struct Report {
    Position position;
    NorthEast velocity_mps;
    double goes_on_s = 0;
    imc::BoatTrack::State state{};

    imc::BoatTrack as_message() const;
  };

  /// The message, if one is due. With no boat among the contacts, only the very first one is sent.
  std::optional<imc::BoatTrack> tell(const Report& report, const std::vector<Contact>& contacts, Instant now);

  /// When the next is due if nothing changes; none if no boat is known.
  std::optional<Instant> next() const { return next_; }

private:
  std::optional<Report> told_;
  Instant told_at_;
  std::optional<Instant> next_;
};

}  // namespace lutra::traffic
