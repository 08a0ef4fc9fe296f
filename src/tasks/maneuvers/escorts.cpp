#include "imc/msg/announce.hpp"
#include "imc/msg/boat_track.hpp"
#include "imc/msg/navigation_quality.hpp"
#include "imc/msg/remote_state.hpp"
#include "imc/msg/state_report.hpp"
#include "kit/chart_keys.hpp"
#include "kit/general_keys.hpp"
#include "kit/maneuver_task.hpp"
#include "mission/escort_maneuvers.hpp"
#include "routing/known_water.hpp"

namespace lutra {
namespace {

// The base of the maneuvers that go where other systems lead. It follows those systems all the time, so that a
// maneuver can start at once.
class EscortTask : public kit::ManeuverTask {
public:
  void on_start() override {
    ManeuverTask::on_start();
    // The grounding supervisor reports what is wrong with a chart.
    chart_.load([this] { water_.set_chart(chart_.planner_or_open_sea()); });
  }

protected:
  EscortTask(Context& context, std::uint16_t type) : ManeuverTask{context, {type}} {
    subscribe_batched({imc::BoatTrack::message_id, imc::StateReport::message_id, imc::RemoteState::message_id,
                       imc::Announce::message_id},
                      [this](const imc::Message& message) { hear(message); },
                      {.from = From::anyone, .keep = Keep::latest, .capacity = 1024});
    subscribe_batched<imc::SoundedShoal>([this](const imc::SoundedShoal& shoal) { water_.hear(shoal); });
  }

  virtual bool uses(const imc::Any& /*report*/) const { return true; }

  mission::EscortSetup setup() const {
    // The boats' promise to each other, with room for the errors of their fixes.
    constexpr double least_distance_m = 12;
    if (!chart_.path().empty() && !chart_.planner()) throw InputError{"the chart cannot be used: {}", chart_.problem()};
    return {tracks_,
            water_,
            speeds_.table(),
            vessel().id,
            [this](imc::SystemId system) { return vessel().name_of(system); },
            std::max(*safe_distance_m_, least_distance_m),
            loiter_radius_m_,
            [this] { return quality_ ? NorthEast{quality_->drift_north, quality_->drift_east} : NorthEast{}; }};
  }

  mission::SystemTracks tracks_;

private:
  std::unique_ptr<mission::Maneuver> try_out(const imc::Any& message) override { return make(message); }

  void hear(const imc::Message& message) {
    // The link drops older reports, so a greater delay means that the clocks differ.
    constexpr double longest_delay_s = 30;
    if (message.header.source == vessel().id || !uses(message.body)) return;
    const Instant arrival = context().published_at();
    const double delay_s = wall_time_s() - to_seconds(now() - arrival) - message.header.time_s;
    const bool is_believed = delay_s > 0 && delay_s <= longest_delay_s;
    tracks_.hear(message.body, message.header.source, arrival - from_seconds(is_believed ? delay_s : 0));
  }

  Parameter<double> safe_distance_m_{
      this,
      "Minimum Safe Distance",
      {.initial = 15,
       .unit = "m",
       .about = "The boat comes no nearer to the other system, and aims for 10 m more. Less than 12 counts as 12",
       .min = 0,
       .max = 1000}};
  Parameter<double> loiter_radius_m_{
      this,
      "Loitering Radius",
      {.unit = "m", .about = "The boat circles at its place, if there is room; with 0 or less it drifts", .max = 1000}};
  Latest<imc::NavigationQuality> quality_{this, 3s};
  kit::SpeedKeys speeds_{this};
  kit::ChartKeys chart_{this};
  routing::KnownWater water_{chart_.rules()};
};

class FollowSystem final : public EscortTask {
public:
  explicit FollowSystem(Context& context) : EscortTask{context, imc::FollowSystem::message_id} {
    on_parameters_changed();
  }

  void on_parameters_changed() override { tracks_.settings = {least_move_m_, announce_wait_s_}; }

private:
  bool uses(const imc::Any& report) const override {
    if (report.as<imc::Announce>() != nullptr) return uses_announce_;
    return report.as<imc::RemoteState>() == nullptr || uses_remote_state_;
  }

  std::unique_ptr<mission::Maneuver> make(const imc::Any& message) override {
    return mission::make_follower(*message.as<imc::FollowSystem>(), setup(), timeout_s_);
  }

  Parameter<double> timeout_s_{
      this, "Timeout", {.initial = 60, .unit = "s", .about = "A longer silence of the system ends the plan", .min = 1}};
  Parameter<bool> uses_announce_{this, "Using Announce", {.initial = true, .about = "Takes positions from Announce"}};
  Parameter<bool> uses_remote_state_{
      this, "Using RemoteState", {.initial = true, .about = "Takes positions from RemoteState"}};
  Parameter<double> least_move_m_{this,
                                  "Min Displace",
                                  {.initial = mission::SystemTracks::Settings{}.least_move_m,
                                   .unit = "m",
                                   .about = "The least move between Announces that gives a course",
                                   .min = 0}};
  Parameter<double> announce_wait_s_{this,
                                     "Heading Cooldown",
                                     {.initial = mission::SystemTracks::Settings{}.announce_wait_s,
                                      .unit = "s",
                                      .about = "Announces are passed over for so long after a report with a heading",
                                      .min = 0}};
};
LUTRA_TASK(FollowSystem, "Maneuver.FollowSystem", "Carries out FollowSystem: keeps a place beside another system.");

class CommsRelay final : public EscortTask {
public:
  explicit CommsRelay(Context& context) : EscortTask{context, imc::CommsRelay::message_id} {
    ignore_keys("Z Value, Z Mode", "the boat does not dive");
  }

private:
  std::unique_ptr<mission::Maneuver> make(const imc::Any& message) override {
    return mission::make_relay(*message.as<imc::CommsRelay>(), setup());
  }
};
LUTRA_TASK(CommsRelay, "Maneuver.CommsRelay", "Carries out CommsRelay: stays midway between two other systems.");

}  // namespace
}  // namespace lutra
