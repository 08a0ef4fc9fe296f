#include "mission/crash_stop.hpp"

#include "base/error.hpp"
#include "imc/positions.hpp"

namespace lutra::mission {
namespace {

class GoAstern final : public Maneuver {
public:
  explicit GoAstern(Route route) : route_{std::move(route)} {}

  Order update(const Situation& situation) override {
    if (!ends_at_) {
      ends_at_ = situation.now + from_seconds(*route_.stay_s);
      return Order::steer_direct(route_.waypoints.front(), {-route_.speed.value, route_.speed.units});
    }
    return situation.now >= *ends_at_ || situation.has_arrived ? Order::done() : Order{};
  }

  std::optional<double> time_left_s(const Situation& situation) const override {
    return ends_at_ ? to_seconds(*ends_at_ - situation.now) : route_.stay_s;
  }

private:
  Route route_;
  std::optional<Instant> ends_at_;
};

}  // namespace

Route crash_stop_route(const imc::CrashStop& stop) {
  // No review covers the water astern, so the boat must not back far.
  constexpr int longest_s = 10;
  const Position ahead = imc::position_of(stop);
  if (!ahead.is_valid())
    throw InputError{"{}, {} is not a latitude and longitude in radians", ahead.lat_rad, ahead.lon_rad};
  if (stop.duration == 0 || stop.duration > longest_s)
    throw InputError{"its duration is {} s, and must be from 1 to {} s", stop.duration, longest_s};
  if (stop.speed <= 0 || stop.speed > 100)
    throw InputError{"its thrust is {} %, and must be above 0 and at most 100 %", stop.speed};
  return {.waypoints = {ahead}, .speed = {stop.speed, imc::SpeedUnits::percentage}, .stay_s = stop.duration};
}

std::unique_ptr<Maneuver> make_crash_stop(const imc::CrashStop& stop) {
  return std::make_unique<GoAstern>(crash_stop_route(stop));
}

}  // namespace lutra::mission
