#include "imc/msg/follow_path.hpp"
#include "imc/msg/goto.hpp"
#include "imc/msg/idle_maneuver.hpp"
#include "imc/msg/listen.hpp"
#include "imc/msg/loiter.hpp"
#include "imc/msg/rows.hpp"
#include "imc/msg/rows_coverage.hpp"
#include "imc/msg/station_keeping.hpp"
#include "imc/msg/station_keeping_extended.hpp"
#include "kit/general_keys.hpp"
#include "kit/gnss_time.hpp"
#include "kit/maneuver_task.hpp"
#include "mission/basic_maneuvers.hpp"
#include "mission/crash_stop.hpp"
#include "mission/timed_maneuvers.hpp"

namespace lutra {
namespace {

class Multiplexer final : public kit::ManeuverTask {
public:
  explicit Multiplexer(Context& context)
      : ManeuverTask{
            context,
            {imc::Goto::message_id, imc::FollowPath::message_id, imc::Rows::message_id, imc::Loiter::message_id,
             imc::StationKeeping::message_id, imc::StationKeepingExtended::message_id, imc::ScheduledGoto::message_id,
             imc::Listen::message_id, imc::IdleManeuver::message_id, imc::CrashStop::message_id}} {
    // DUNE's task of this name also carries out these.
    for (const std::string& name : split("Dislodge, Drop, Elevator, Land, Launch, PopUp, Sample, Takeoff, YoYo")) {
      ignore_keys(fmt::format("Entity Label -- {0}, {0} -- *", name),
                  fmt::format("Lutra lacks the maneuver {}, and refuses a plan that holds it", name));
    }
    ignore_keys("Entity Label -- *", "all its maneuvers report under the task's own label");
  }

private:
  std::unique_ptr<mission::Maneuver> try_out(const imc::Any& message) override {
    auto maneuver = make(message);
    const auto* go = message.as<imc::ScheduledGoto>();
    if (go != nullptr && go->delayed == imc::ScheduledGoto::Delayed::fail && go->arrival_time < *time_.utc_s())
      throw InputError{"its arrival time, {}, has passed", format_utc(go->arrival_time, "%F %T UTC")};
    return maneuver;
  }

  std::unique_ptr<mission::Maneuver> make(const imc::Any& message) override {
    if (contains(*unsupported_, message.name())) throw InputError{"this boat's configuration lists it as Unsupported"};
    if (const auto* stop = message.as<imc::CrashStop>()) return mission::make_crash_stop(*stop);
    const mission::ManeuverSettings settings{speeds_.table(),
                                             min_loiter_radius_m_,
                                             min_station_radius_m_,
                                             min_extended_radius_m_,
                                             {least_scheduled_mps_, most_scheduled_mps_}};
    const auto* go = message.as<imc::ScheduledGoto>();
    return go != nullptr ? mission::make_scheduled_goto(*go, settings, time_.utc_s())
                         : mission::make_maneuver(message, settings);
  }

  static Declaration<double> least_radius() {
    return {.initial = 10, .unit = "m", .about = "A smaller circle is widened to this, and always to 3 m", .min = 0};
  }

  kit::SpeedKeys speeds_{this};
  kit::GnssTime time_{this};
  Parameter<Names> unsupported_{this, "Unsupported", {.about = "Maneuvers that it refuses"}};
  Parameter<double> min_loiter_radius_m_{this, "Loiter -- Minimum Radius", least_radius()};
  Parameter<double> min_station_radius_m_{this, "StationKeeping -- Minimum Radius", least_radius()};
  Parameter<double> min_extended_radius_m_{this, "StationKeepingExtended -- Minimum Radius", least_radius()};
  Parameter<double> least_scheduled_mps_{this,
                                         "ScheduledGoto -- Minimum Speed",
                                         {.initial = mission::ManeuverSettings{}.scheduled.least_mps,
                                          .unit = "m/s",
                                          .about = "The boat waits until it needs this speed to be on time",
                                          .min = 0}};
  Parameter<double> most_scheduled_mps_{this,
                                        "ScheduledGoto -- Maximum Speed",
                                        {.initial = mission::ManeuverSettings{}.scheduled.most_mps,
                                         .unit = "m/s",
                                         .about = "The most that it sails at, over the ground",
                                         .min = 0.2}};
};
LUTRA_TASK(Multiplexer, "Maneuver.Multiplexer",
           "Carries out Goto, FollowPath, Rows, Loiter, StationKeeping, StationKeepingExtended, ScheduledGoto, Listen, "
           "CrashStop and IdleManeuver.");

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
