#include "imc/msg/follow_path.hpp"
#include "imc/msg/goto.hpp"
#include "imc/msg/idle_maneuver.hpp"
#include "imc/msg/listen.hpp"
#include "imc/msg/loiter.hpp"
#include "imc/msg/rows.hpp"
#include "imc/msg/rows_coverage.hpp"
#include "imc/msg/station_keeping.hpp"
#include "kit/general_keys.hpp"
#include "kit/maneuver_task.hpp"
#include "mission/basic_maneuvers.hpp"
#include "mission/crash_stop.hpp"

namespace lutra {
namespace {

class Multiplexer final : public kit::ManeuverTask {
public:
  explicit Multiplexer(Context& context)
      : ManeuverTask{context,
                     {imc::Goto::message_id, imc::FollowPath::message_id, imc::Rows::message_id,
                      imc::Loiter::message_id, imc::StationKeeping::message_id, imc::Listen::message_id,
                      imc::IdleManeuver::message_id, imc::CrashStop::message_id}} {
    ignore_keys("Entity Label -- *", "all its maneuvers report under the task's own label");
    ignore_keys("YoYo -- *, Elevator -- *, PopUp -- *, Dislodge -- *", "the boat does not dive");
  }

private:
  std::unique_ptr<mission::Maneuver> try_out(const imc::Any& message) override { return make(message); }

  std::unique_ptr<mission::Maneuver> make(const imc::Any& message) override {
    if (const auto* stop = message.as<imc::CrashStop>()) return mission::make_crash_stop(*stop);
    return mission::make_maneuver(message, {speeds_.table(), min_loiter_radius_m_, min_station_radius_m_});
  }

  kit::SpeedKeys speeds_{this};
  Parameter<double> min_loiter_radius_m_{
      this,
      "Loiter -- Minimum Radius",
      {.initial = 10, .unit = "m", .about = "A smaller circle is widened to this", .min = 3}};
  Parameter<double> min_station_radius_m_{
      this,
      "StationKeeping -- Minimum Radius",
      {.initial = 10,
       .unit = "m",
       .about = "A smaller circle is widened to this; keep it above the distance at which legs end",
       .min = 3}};
};
LUTRA_TASK(Multiplexer, "Maneuver.Multiplexer",
           "Carries out Goto, FollowPath, Rows, Loiter, StationKeeping, Listen, CrashStop and IdleManeuver.");

class RowsCoverage final : public kit::ManeuverTask {
public:
  explicit RowsCoverage(Context& context) : ManeuverTask{context, {imc::RowsCoverage::message_id}} {
    ignore_keys("Altitude Moving Average Samples, Min Altitude Valid",
                "the spacing follows from the maneuver's range alone");
  }

private:
  std::unique_ptr<mission::Maneuver> try_out(const imc::Any& message) override { return make(message); }

  std::unique_ptr<mission::Maneuver> make(const imc::Any& message) override {
    return mission::make_maneuver(message, {speeds_.table()});
  }

  kit::SpeedKeys speeds_{this};
};
LUTRA_TASK(RowsCoverage, "Maneuver.RowsCoverage",
           "Carries out RowsCoverage: rows spaced by a sensor's range, aperture and overlap.");

}  // namespace
}  // namespace lutra
