#include <utility>

#include "imc/msg/home_position.hpp"
#include "imc/msg/monitor_entity_state.hpp"
#include "imc/msg/plan_review.hpp"
#include "imc/msg/plan_service.hpp"
#include "imc/msg/rearm.hpp"
#include "imc/positions.hpp"
#include "kit/chart_keys.hpp"
#include "kit/maneuver_keys.hpp"
#include "kit/ramp_keys.hpp"
#include "routing/grounding_guard.hpp"
#include "routing/shoal_review.hpp"

namespace lutra {
namespace {

class Grounding final : public Task {
public:
  explicit Grounding(Context& context) : Task{context} {
    ignore_keys("Entity Label - GPS", "the position comes from navigation");
    if (has_chart_) mark_critical();
    subscribe<imc::PlanReview>([this](const imc::PlanReview& request, const imc::Message& message) {
      if (request.op == Op::request || request.op == Op::request_detour) review(request, message.header);
      if (request.op == Op::request_as_drawn) review_as_drawn(request, message.header);
    });
    const Listening while_guarding{.wakes_while = &is_guarding_};
    subscribe<imc::NavigationQuality>([this](const auto& quality) { feed_guard(quality); }, while_guarding);
    subscribe<imc::EstimatedState>([this](const auto& state) { feed_guard(state); }, while_guarding);
    subscribe<imc::Distance>(
        [this](const imc::Distance& range) {
          has_sounder_ = true;
          feed_guard(range);
        },
        {.wakes_while = &is_guarding_, .entity = &sounder_label_});
    subscribe<imc::HelmState>([this](const imc::HelmState& helm) {
      is_armed_ = helm.rank != imc::HelmRank::disarmed;
      guard_.hear(helm);
      update_duties();
    });
    subscribe<imc::VehicleState>([this](const auto& state) { guard_.hear(state); }, while_guarding);
    subscribe<imc::DesiredPath>([this](const auto& path) { guard_.hear(path); });
    subscribe<imc::SoundedShoal>([this](const auto& shoal) { guard_.hear(shoal); });
    subscribe<imc::Rearm>([this](const auto&) { guard_.note_rearming(); });
    subscribe<imc::HomePosition>([this](const imc::HomePosition& home) {
      if (home.op == imc::HomePosition::Op::report) guard_.set_home(imc::position_of(home));
    });
    every(surroundings_period_s_, [this] { tell_surroundings(); });
    every(1s, [this] { tick(); });
  }

  void on_start() override {
    on_parameters_changed();
    chart_.load([this] { take_planner(); });
    if (!has_chart_) return tick();
    update_duties();
    publish(imc::MonitorEntityState{imc::MonitorEntityState::Command::enable, entities().label_of(entity())});
    report_boot("{}", chart_.problem());
  }

  void on_parameters_changed() override {
    guard_.settings() = {stop_margin_m_, {reaction_s_, coasting_s_, braking_mps2_, ramp_keys_.settings()}};
  }

private:
  using Op = imc::PlanReview::Op;

  void take_planner() {
    if (has_chart_ && !chart_.planner()) return report_fault("{}", chart_.problem());
    guard_.set_chart(chart_.planner_or_open_sea());
    update_duties();
  }

  bool has_limits() const { return has_chart_ || chart_.planner_or_open_sea(); }

  template <class T>
  void feed_guard(const T& message) {
    const bool was_holding_off = guard_.is_holding_off();
    guard_.hear(message, now());
    if (guard_.is_holding_off() && !was_holding_off) tell_surroundings();
    update_duties();
  }

  // Decides whether estimates wake the task, and offers to review plans once there is a chart, a zone or a sounded
  // shoal to check them against.
  void update_duties() {
    is_guarding_ = is_armed_ && (has_limits() || has_sounder_);
    if ((has_limits() || !guard_.shoals().empty()) && !std::exchange(offers_review_, true))
      publish(imc::PlanService{imc::PlanService::Kind::review});
  }

  void tick() {
    guard_.tick(now());
    if (has_chart_ && !chart_.planner()) return;
    if (const auto trouble = guard_.trouble()) {
      report_fault("{}", *trouble);
    } else {
      report_ok(has_chart_     ? "active"
                : has_limits() ? "no chart is configured, so only the zones and the echo sounder guard"
                : has_sounder_ ? "no chart is configured, so only the echo sounder guards"
                               : "no chart is configured, so nothing is guarded");
    }
    const auto boat = guard_.position();
    if (!boat || guard_.water() == nullptr) return;
    // Coming near a hazard is reported at once, without waiting for the period.
    const double room_m = guard_.water()->outline().clearance_m(*boat);
    if (!is_near_ && room_m < range_m_) tell_surroundings();
    is_near_ = room_m < range_m_ * (is_near_ ? 1.2 : 1);
  }

  void tell_surroundings() {
    const auto boat = guard_.position();
    const routing::NavigableWater* water = guard_.water();
    if (!boat || water == nullptr || !can_offload()) return;
    // A boat that is held off a sounded shoal may be far from all that is charted.
    constexpr double holding_off_range_m = 50;
    const double range_m = std::max(*range_m_, guard_.is_holding_off() ? holding_off_range_m : 0);
    if (water->outline().clearance_m(*boat) >= range_m) return;
    offload([planner = chart_.planner(), water, boat = *boat] { return water->hazard_near(boat); },
            [this](const std::string& hazard) { log_warning("the boat is {}", hazard); });
  }

  void review(const imc::PlanReview& request, const imc::Header& asker) {
    const auto refuse = [&](const std::string& why) {
      reply(asker, imc::PlanReview{Op::unsafe, request.request_id, {}, why});
    };
    if (!has_limits() && guard_.shoals().empty()) return reply(asker, imc::PlanReview{Op::safe, request.request_id});
    if (has_chart_ && !chart_.planner()) return refuse("the chart cannot be used: " + chart_.problem());
    const auto boat = guard_.position();
    if (!boat || (chart_.planner() && !chart_.planner()->covers(*boat)))
      return refuse(guard_.trouble().value_or("the position is not known"));
    if (!can_offload()) return refuse("too many plans are waiting to be checked");
    offload([reviewer = routing::ShoalReviewer{chart_.planner_or_open_sea(), guard_.shoals(), guard_.plane(),
                                               chart_.rules(), maneuver_settings()},
             request, boat = *boat,
             reroutes = *unsafe_plans_ == "Reroute"] { return reviewer.answer(request, boat, reroutes); },
            [this, asker, is_resumption = request.op == Op::request_detour](const imc::PlanReview& verdict) {
              // Only a new order accepts the boat's present distance from the shore. If resumptions did, each would let
              // the boat drift a little nearer.
              if (verdict.op != Op::unsafe && !is_resumption) guard_.accept_present_place();
              reply(asker, verdict);
            },
            20ms);
  }

  // Checks against the chart alone, since zones and sounded shoals are forgotten long before a stored plan is.
  void review_as_drawn(const imc::PlanReview& request, const imc::Header& asker) {
    if (!has_chart_) return reply(asker, imc::PlanReview{Op::safe, request.request_id});
    if (!chart_.planner() || !can_offload()) {
      const std::string why = chart_.planner() ? "too many plans are waiting to be checked"
                                               : "the chart cannot be used: " + chart_.problem();
      return reply(asker, imc::PlanReview{Op::unsafe, request.request_id, {}, why});
    }
    offload(
        [planner = chart_.planner(), maneuvers = maneuver_settings(), request, reroutes = *unsafe_plans_ == "Reroute"] {
          return routing::PlanReviewer{planner->charted(), maneuvers}.answer(request, std::nullopt, reroutes);
        },
        [this, asker](const imc::PlanReview& verdict) { reply(asker, verdict); }, 20ms);
  }

  mission::ManeuverSettings maneuver_settings() const { return kit::configured_maneuvers(vessel().config); }

  Parameter<std::string> map_path_{
      this,
      "Digital Map Path",
      {.about = "If given, it goes before [General] Chart, also for the planner", .change = Change::never}};
  Parameter<std::string> unsafe_plans_{this,
                                       "Unsafe Plans",
                                       {.initial = "Refuse",
                                        .about = "What becomes of a plan with an unsafe leg",
                                        .choices = "Refuse, Reroute",
                                        .for_operators = true}};
  Parameter<double> stop_margin_m_{
      this,
      "Stop Margin",
      {.initial = 5,
       .unit = "m",
       .about = "The boat is stopped this far from unsafe water; keep it well under the safety margin",
       .min = 1,
       .max = 100}};
  Parameter<double> reaction_s_{this,
                                "Reaction Time",
                                {.initial = control::Braking{}.reaction_s,
                                 .unit = "s",
                                 .about = "From a fix to the order to go astern",
                                 .min = 0,
                                 .max = 30}};
  Parameter<double> coasting_s_{this,
                                "Coasting Time",
                                {.initial = control::Braking{}.coasting_s,
                                 .unit = "s",
                                 .about = "With no thrust, the speed through the water falls to 37 % within this time",
                                 .min = 0.2,
                                 .max = 60}};
  Parameter<double> braking_mps2_{this,
                                  "Braking",
                                  {.initial = control::Braking{}.deceleration_mps2,
                                   .unit = "m/s²",
                                   .about = "How fast the boat is trusted to slow down with thrust astern",
                                   .min = 0.05,
                                   .max = 5}};
  Parameter<double> range_m_{
      this,
      "Range Around Location",
      {.initial = 30, .unit = "m", .about = "A nearer hazard is warned of", .min = 0, .for_operators = true}};
  Parameter<double> surroundings_period_s_{
      this,
      "Surroundings Check Frequency",
      {.initial = 180, .unit = "s", .about = "Despite its name, the time before that warning is repeated", .min = 1}};
  Parameter<std::string> sounder_label_{
      this,
      "Entity Label - Echo Sounder",
      {.about = "Whose Distance is the depth; empty means any sensor's that looks down",
       .holds = Holds::entity_labels}};
  kit::RampKeys ramp_keys_{this};
  kit::ChartKeys chart_{this};
  const bool has_chart_ = !chart_.path().empty();
  routing::GroundingGuard guard_{outlet(), chart_.rules()};
  std::atomic<bool> is_guarding_ = false;
  bool is_armed_ = false;
  bool has_sounder_ = false;
  bool offers_review_ = false;
  bool is_near_ = false;
};
LUTRA_TASK(
    Grounding, "Supervisors.Grounding",
    "Checks each plan before it starts, and keeps an armed boat out of the zones, and out of water that the chart "
    "or the echo sounder finds unsafe.");

}  // namespace
}  // namespace lutra
