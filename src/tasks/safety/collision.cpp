#include "imc/msg/control_loops.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/vehicle_state.hpp"
#include "kit/chart_keys.hpp"
#include "kit/ramp_keys.hpp"
#include "traffic/collision_guard.hpp"

namespace lutra {
namespace {

constexpr Duration position_timeout = 1500ms;

Declaration<double> distance(double initial, std::string_view about) {
  return {.initial = initial, .unit = "m", .about = about, .min = 5, .max = 2000, .for_operators = true};
}

Declaration<double> seconds(double initial, std::string_view about, double max) {
  return {.initial = initial, .unit = "s", .about = about, .min = 10, .max = max};
}

class Collision final : public Task {
public:
  explicit Collision(Context& context) : Task{context} {
    mark_critical();
    listen_for_boats<imc::BoatTrack>();
    listen_for_boats<imc::StateReport>();
    subscribe<imc::AisInfo>(
        [this](const imc::AisInfo& ship, const imc::Message& message) {
          const auto is_it = [&](const auto mmsi) { return to_number(ship.mmsi) == mmsi; };
          if (std::ranges::any_of(*ignored_, is_it)) return;
          guard_.traffic.hear(ship, arrival_of(message));
          start_lookout();
        },
        {.from = From::anyone, .capacity = 1024, .wakes_while = &is_armed_});
    // Arming need not wake this task, since the ControlLoops of the first maneuver does.
    subscribe<imc::HelmState>(
        [this](const imc::HelmState& helm) {
          set_armed(helm.rank != imc::HelmRank::disarmed);
          guard_.hear(helm.rank);
        },
        {.wakes_while = &is_armed_});
    subscribe<imc::RecoveryState>(
        [this](const imc::RecoveryState& recovery) {
          if (guard_.own.hear(recovery, now())) start_lookout();
        },
        {.wakes_while = &is_armed_});
    subscribe<imc::ControlLoops>([this](const imc::ControlLoops& loops) {
      const bool enables = loops.enable == imc::ControlLoops::Enable::enable;
      guard_.own.set_loops(enables ? guard_.own.loops() | loops.mask : guard_.own.loops() & ~loops.mask, now());
      start_lookout();
    });
    own_state_ = subscribe({}, [this](const imc::Message& message) { hear_own(message.body); },
                           {.from = From::own, .keep = Keep::latest});
    guard_.braking = braking();
    on_parameters_changed();
  }

  void on_start() override {
    if (!chart_.path().empty()) guard_.set_planner(nullptr);
    // The grounding supervisor reports what is wrong with a chart.
    chart_.load([this] {
      const auto& planner = chart_.planner_or_open_sea();
      planner || !chart_.path().empty() ? guard_.set_planner(planner) : guard_.forget_planner();
    });
  }

  void on_parameters_changed() override {
    guard_.separation.settings = {boat_m_, boat_lookahead_s_, ship_m_, lying_ship_m_, ship_lookahead_s_};
    guard_.traffic.settings = {boat_memory_s_, ship_memory_s_};
    guard_.escape_speed_mps = escape_speed_mps_;
    start_lookout();
  }

private:
  // The boat brakes alike for a ship and for a shoal, so the grounding guard's keys serve both.
  control::Braking braking() const {
    control::Braking braking{.ramp = ramp_keys_.settings()};
    const auto read = [&](const char* key, double& value) {
      value = to_number(vessel().config.value("Supervisors.Grounding", key)).value_or(value);
    };
    read("Reaction Time", braking.reaction_s);
    read("Coasting Time", braking.coasting_s);
    read("Braking", braking.deceleration_mps2);
    return braking;
  }

  template <class Report>
  void listen_for_boats() {
    subscribe<Report>(
        [this](const Report& report, const imc::Message& message) {
          if (message.header.source == vessel().id) return;
          guard_.traffic.hear(report, message.header.source, arrival_of(message));
          start_lookout();
        },
        {.from = From::anyone, .keep = Keep::latest, .wakes_while = &is_armed_});
  }

  traffic::ContactList::Arrival arrival_of(const imc::Message& message) const {
    return {now(), wall_time_s() - message.header.time_s};
  }

  void set_armed(bool is_armed) {
    if (is_armed_.exchange(is_armed) == is_armed) return;
    guard_.set_armed(is_armed, now());
    is_armed ? start_lookout() : pause_lookout(std::nullopt);
    report_health();
  }

  void start_lookout() {
    if (!is_armed_ || std::exchange(is_on_lookout_, true)) return;
    retarget(own_state_, {imc::EstimatedState::message_id, imc::PathControlState::message_id,
                          imc::DesiredSpeed::message_id, imc::VehicleState::message_id});
    cancel(timer_);
    estimated_at_ = now();
    timer_ = after(position_timeout, [this] { check_position(); });
  }

  void pause_lookout(std::optional<Duration> span) {
    is_on_lookout_ = false;
    retarget(own_state_, {});
    cancel(timer_);
    if (span) timer_ = after(*span, [this] { start_lookout(); });
  }

  void check_position() {
    timer_ = after(position_timeout / 3, [this] { check_position(); });
    if (now() - estimated_at_ < position_timeout) return;
    guard_.lose_position();
    if (!guard_.traffic.is_empty()) report_fault("the position is not known, so nothing is avoided");
  }

  void hear_own(const imc::Any& body) {
    if (!is_on_lookout_) return;
    if (const auto* path = body.as<imc::PathControlState>()) guard_.own.hear(*path, now());
    if (const auto* speed = body.as<imc::DesiredSpeed>()) guard_.own.hear(*speed);
    if (const auto* vehicle = body.as<imc::VehicleState>()) guard_.own.set_loops(vehicle->control_loops, now());
    const auto* state = body.as<imc::EstimatedState>();
    if (state == nullptr) return;
    estimated_at_ = now();
    guard_.hear(*state, now());
    report_health();
    if (const auto span = guard_.rest(now()); span != Duration{}) pause_lookout(span);
  }

  void report_health() {
    const auto trouble = guard_.trouble(now());
    trouble ? report_fault("{}", *trouble) : report_ok(guard_.doing().value_or("active"));
  }

  Parameter<double> boat_m_{this, "Boat Distance", distance(15, "What is kept from the fleet's other boats")};
  Parameter<double> ship_m_{this, "Ship Distance", distance(100, "What is kept from the hull of a ship under way")};
  Parameter<double> lying_ship_m_{this, "Lying Ship Distance",
                                  distance(60, "The same for one that is moored or anchored")};
  Parameter<double> boat_lookahead_s_{
      this, "Boat Lookahead", seconds(30, "The boat gives way this long before it would be too near a boat", 300)};
  Parameter<double> ship_lookahead_s_{this, "Ship Lookahead", seconds(120, "The same for a ship", 900)};
  Parameter<double> boat_memory_s_{this, "Boat Memory", seconds(1800, "A silent boat is avoided for so long", 86400)};
  Parameter<double> ship_memory_s_{this, "Ship Memory", seconds(600, "The same for a ship", 86400)};
  Parameter<double> escape_speed_mps_{
      this,
      "Escape Speed",
      {.initial = 2, .unit = "m/s", .about = "What the boat may speed up to, to get clear", .min = 0.5, .max = 2.4}};
  Parameter<Integers> ignored_{
      this,
      "Ignored Ships",
      {.about = "The MMSIs of the fleet's own transponders, and of its tender", .for_operators = true}};
  kit::RampKeys ramp_keys_{this};
  kit::ChartKeys chart_{this};
  traffic::CollisionGuard guard_{outlet(), vessel().id, [this](imc::SystemId id) { return vessel().name_of(id); }};
  std::atomic<bool> is_armed_ = false;
  SubscriptionId own_state_{};
  bool is_on_lookout_ = false;
  Instant estimated_at_;
  TimerId timer_{};
};
LUTRA_TASK(Collision, "Supervisors.Collision",
           "Keeps an armed boat clear of AIS ships and of the fleet's other boats, within safe water.");

}  // namespace
}  // namespace lutra
