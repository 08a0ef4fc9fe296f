#include "traffic/track_beacon.hpp"

#include <algorithm>

namespace lutra::traffic {

imc::BoatTrack TrackBeacon::Report::as_message() const {
  const auto angle = [](double rad) { return static_cast<std::int32_t>(std::llround(degrees(wrap_angle(rad)) * 1e7)); };
  const auto speed = [](double mps) {
    return static_cast<std::int16_t>(std::lround(100 * std::clamp(mps, -9.0, 9.0)));
  };
  return {angle(position.lat_rad),
          angle(position.lon_rad),
          speed(velocity_mps.north),
          speed(velocity_mps.east),
          static_cast<std::uint8_t>(std::clamp(goes_on_s, 0.0, 255.0)),
          state};
}

std::optional<imc::BoatTrack> TrackBeacon::tell(const Report& report, const std::vector<Contact>& contacts,
                                                Instant now) {
  constexpr double calm_factor = 3;
  double nearest_m = HUGE_VAL;
  double period_s = track_period_s(HUGE_VAL);
  for (const Contact& other : contacts) {
    if (other.kind != Contact::Kind::boat) continue;
    const bool is_calm = !other.is_under_way && report.state == imc::BoatTrack::State::adrift;
    nearest_m = std::min(nearest_m, other.distance_m());
    period_s = std::min(period_s, track_period_s(other.distance_m()) * (is_calm ? calm_factor : 1));
  }
  const bool is_alone = std::isinf(nearest_m);
  bool is_due = !told_;
  if (told_ && !is_alone) {
    const double since_s = to_seconds(now - told_at_);
    const double tolerance = track_period_s(nearest_m);
    const NorthEast off_m = offset_between(told_->position, report.position) - told_->velocity_mps * since_s;
    is_due = since_s >= period_s - 0.1 || report.state != told_->state || off_m.length() > 2 * tolerance ||
             (report.velocity_mps - told_->velocity_mps).length() > 0.4 * tolerance;
  }
  if (is_due) std::tie(told_, told_at_) = std::pair{report, now};
  next_ = is_alone ? std::nullopt : std::optional{told_at_ + from_seconds(period_s)};
  return is_due ? std::optional{report.as_message()} : std::nullopt;
}

}  // namespace lutra::traffic
